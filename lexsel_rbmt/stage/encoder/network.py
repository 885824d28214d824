"""Runs a frozen transformer. A sentence gets the same vectors whatever else is in its batch."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np
import torch
from tokenizers import Encoding, Tokenizer
from transformers import AutoConfig, AutoModel
from transformers.utils import logging

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.errors import ModelError
from lexsel_rbmt.model.checks import MAX_DIMENSIONS
from lexsel_rbmt.stage.encoder.eight_bits import has_fast_integers, use_eight_bits
from lexsel_rbmt.stage.encoder.weights import TOKENIZER

# The share of the layers that is run. The rest tell senses apart no better.
DEPTH = 2 / 3
# A sentence is padded to a multiple of this many pieces.
LENGTH_STEP = 4
# One call of the network takes about this many pieces.
PIECES_AT_ONCE = 128
# A longer sentence is cut short.
MAX_PIECES = 256
# Positions that are left free: for padding, and for networks that do not count from 0.
SPARE_POSITIONS = 8
_OWN_FILES_ONLY = {"local_files_only": True, "trust_remote_code": False}


class Network:
    """A transformer and its tokeniser, which turn sentences into a vector for each word.

    Raises ModelError for one that cannot be loaded, or that gives useless vectors. If it
    `is_approximate`, it runs faster, in bfloat16 or 8-bit integers, as the processor allows.
    """

    def __init__(self, folder: Path, is_approximate: bool = False) -> None:
        # Threads would add in another order, and choices would follow the core count.
        torch.set_num_threads(1)
        # Otherwise transformers would print a list of the layers that are left out.
        logging.set_verbosity_error()
        logging.disable_progress_bar()
        try:
            config = AutoConfig.from_pretrained(folder, **_OWN_FILES_ONLY)
            number_type = torch.bfloat16 if is_approximate and _has_bfloat16() else torch.float32
            self._model = _lower_layers(folder, config, number_type)
            self._padding: int = config.pad_token_id or 0
            self.dimensions: int = config.hidden_size
            # A network with relative positions has no limit, and may say so with -1.
            room = getattr(config, "max_position_embeddings", -1) - SPARE_POSITIONS
            longest = min(room, MAX_PIECES) if room > 0 else MAX_PIECES
            self._tokenizer = Tokenizer.from_file(str(folder / TOKENIZER))
            self._tokenizer.no_padding()
            self._tokenizer.enable_truncation(longest)
            self._try_out(longest)
            if is_approximate and not _has_bfloat16() and has_fast_integers():
                use_eight_bits(self._model, self._run_sample)
        # These libraries raise plain Exceptions too.
        except Exception as error:
            cause = " ".join(str(error).split())[:160] or type(error).__name__
            raise ModelError(
                f"{folder} cannot be run as an encoder ({cause}). "
                "Name one of the BERT family that needs no code of its own."
            ) from error

    def __call__(self, sentences: Sequence[Sequence[str]]) -> list[Array]:
        """For each sentence, a unit vector for each word; zeros for a word that has no pieces."""
        encodings = [self._tokenizer.encode(" ".join(words)) for words in sentences]
        states = self._states([encoding.ids for encoding in encodings])
        vectors = {n: _by_word(sentences[n], encodings[n], pieces) for n, pieces in states}
        return [vectors[number] for number in range(len(sentences))]

    def _states(self, sentences: Sequence[list[int]]) -> Iterator[tuple[int, Array]]:
        """Each sentence's number and the vectors of its pieces, in any order.

        Rounding depends on a call's shape. So each padded length always gets the same number of
        rows, even if some stay empty.
        """
        by_length = defaultdict(list)
        for number, pieces in enumerate(sentences):
            by_length[-(-max(len(pieces), 1) // LENGTH_STEP) * LENGTH_STEP].append(number)
        for length, numbers in by_length.items():
            rows = max(PIECES_AT_ONCE // length, 1)
            for start in range(0, len(numbers), rows):
                own = numbers[start : start + rows]
                states = self._run([sentences[number] for number in own], rows, length)
                for number, row in zip(own, states, strict=False):
                    yield number, row[: len(sentences[number])]

    def _run(self, sentences: Sequence[list[int]], rows: int, length: int) -> Array:
        ids, mask = np.full((rows, length), self._padding), np.zeros((rows, length), np.int64)
        for row, pieces in enumerate(sentences):
            ids[row, : len(pieces)], mask[row, : len(pieces)] = pieces, 1
        with torch.inference_mode():
            output = self._model(torch.from_numpy(ids), attention_mask=torch.from_numpy(mask))
        states: Array = output.last_hidden_state.float().numpy()
        if states.shape != (rows, length, self.dimensions):
            raise ValueError("it does not give one vector for each piece")
        return states

    def _try_out(self, longest: int) -> None:
        """Raises ValueError for faults that would otherwise show late, or only as bad choices."""
        self([["a"]])
        size = self._tokenizer.get_vocab_size()
        if size > getattr(self._model.config, "vocab_size", size):
            raise ValueError("its tokeniser has pieces that its weights lack")
        # Special pieces lie at either end of a vocabulary, so these are ordinary ones.
        word, other = size // 2, size // 2 + 1
        states = dict(self._states([[word] * 3, [other, word, word], [word] * longest]))
        if not all(np.isfinite(each).all() and each.any(axis=1).all() for each in states.values()):
            raise ValueError("its vectors are zero, or are no numbers")
        if np.allclose(states[0][1], states[1][1], rtol=1e-5, atol=0):
            raise ValueError("its vectors ignore the context")

    def _run_sample(self) -> None:
        """Pieces from all over the vocabulary show the usual sizes better than a few sentences."""
        size, ends = self._tokenizer.get_vocab_size(), self._tokenizer.encode("a").ids
        starts = (size // 100 * (row + 1) for row in range(4))
        rows = (range(start, size // 2, max(size // 60, 1))[:30] for start in starts)
        list(self._states([[ends[0], *row, ends[-1]] for row in rows]))


def _has_bfloat16() -> bool:
    # torch has this test from version 2.5 on.
    return bool(getattr(torch.cpu, "_is_avx512_bf16_supported", bool)())


def _lower_layers(folder: Path, config: Any, number_type: Any) -> Any:
    """The model without the layers above DEPTH. Raises ValueError if it is no plain encoder."""
    if config.is_encoder_decoder:
        raise ValueError("it has a decoder, whose output does not line up with the words")
    if config.hidden_size > MAX_DIMENSIONS:
        raise ValueError(f"it has over {MAX_DIMENSIONS} dimensions")
    config.num_hidden_layers = max(round(config.num_hidden_layers * DEPTH), 1)
    model, report = AutoModel.from_pretrained(
        folder,
        config=config,
        use_safetensors=True,
        dtype=number_type,
        # The faster kinds of attention round differently when a call happens to have no padding.
        attn_implementation="eager",
        output_loading_info=True,
        **_OWN_FILES_ONLY,
    )
    if missing := [key for key in report["missing_keys"] if "pooler" not in key]:
        raise ValueError(f"its weights lack {min(missing)}")
    # The weights are mapped from their file, and a `cp` over it would change or kill a stage.
    for tensor in (*model.parameters(), *model.buffers()):
        tensor.data = tensor.data.clone()
    return model


def _by_word(words: Sequence[str], encoding: Encoding, pieces: Array) -> Array:
    kept = np.flatnonzero(np.array(encoding.special_tokens_mask) == 0)
    ends = np.array(encoding.offsets, int).reshape(-1, 2)[kept, 1]
    owners = np.searchsorted(list(accumulate(len(word) + 1 for word in words)), ends)
    sums = np.zeros((len(words) + 1, pieces.shape[1]), np.float32)
    np.add.at(sums, owners, np.nan_to_num(pieces[kept]))
    vectors: Array = sums[:-1] / (np.linalg.norm(sums[:-1], axis=1, keepdims=True) + 1e-9)
    return vectors.astype(np.float16)
