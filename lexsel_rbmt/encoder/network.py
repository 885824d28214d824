"""Runs a frozen transformer, so that a sentence's vectors owe nothing to its company."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path

import numpy as np
import torch
from tokenizers import Encoding, Tokenizer
from transformers import AutoConfig, AutoModel
from transformers.utils import logging

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.encoder.weights import TOKENIZER
from lexsel_rbmt.errors import ModelError
from lexsel_rbmt.model.checks import MAX_DIMENSIONS

# The share of the layers that is run. The rest tell senses apart no better.
DEPTH = 2 / 3
# A sentence is padded to a multiple of STEP pieces, and a call has about CALL pieces.
STEP, CALL, MAX_PIECES = 4, 128, 256


class Network:
    def __init__(self, folder: Path) -> None:
        # Threads would add in another order, and choices would follow the core count.
        torch.set_num_threads(1)
        # It would list the layers that are left out.
        logging.set_verbosity_error()
        logging.disable_progress_bar()
        safely = {"local_files_only": True, "trust_remote_code": False}
        try:
            config = AutoConfig.from_pretrained(folder, **safely)
            config.num_hidden_layers = max(round(config.num_hidden_layers * DEPTH), 1)
            self._model, report = AutoModel.from_pretrained(
                folder,
                config=config,
                use_safetensors=True,
                dtype=torch.float32,
                output_loading_info=True,
                **safely,
            )
            if missing := [key for key in report["missing_keys"] if "pooler" not in key]:
                raise ValueError(f"its weights lack {min(missing)}")
            self._tokenizer = Tokenizer.from_file(str(folder / TOKENIZER))
            self._tokenizer.no_padding()
            self._tokenizer.enable_truncation(min(MAX_PIECES, config.max_position_embeddings - 8))
            self._padding: int = config.pad_token_id or 0
            self.dimensions: int = config.hidden_size
            if self.dimensions > MAX_DIMENSIONS:
                raise ValueError(f"it has over {MAX_DIMENSIONS} dimensions")
            self([["a"]])
        # These libraries raise plain Exceptions too.
        except Exception as error:
            raise ModelError(
                f"{folder} cannot be run as an encoder ({' '.join(str(error).split())[:160]}). "
                "Name one of the BERT family that needs no code of its own."
            ) from error

    def __call__(self, sentences: Sequence[Sequence[str]]) -> list[Array]:
        """For each sentence, a unit vector for each word; zeros for a word that has no pieces."""
        encodings = [self._tokenizer.encode(" ".join(words)) for words in sentences]
        by_length = defaultdict(list)
        for number, encoding in enumerate(encodings):
            by_length[-(-max(len(encoding), 1) // STEP) * STEP].append(number)
        vectors = {}
        for length, numbers in by_length.items():
            rows = max(CALL // length, 1)
            for start in range(0, len(numbers), rows):
                own = numbers[start : start + rows]
                states = self._run([encodings[number] for number in own], rows, length)
                for number, pieces in zip(own, states, strict=False):
                    vectors[number] = _by_word(sentences[number], encodings[number], pieces)
        return [vectors[number] for number in range(len(sentences))]

    def _run(self, encodings: Sequence[Encoding], rows: int, length: int) -> Array:
        """Rounding follows a call's shape, so spare rows are filled, and each length has one."""
        ids, mask = np.full((rows, length), self._padding), np.zeros((rows, length), np.int64)
        for row, encoding in enumerate(encodings):
            ids[row, : len(encoding)], mask[row, : len(encoding)] = encoding.ids, 1
        # With no padding anywhere, the library would take another path.
        full = np.where(mask, 0, np.finfo(np.float32).min).astype(np.float32)[:, None, None]
        with torch.inference_mode():
            output = self._model(torch.from_numpy(ids), attention_mask=torch.from_numpy(full))
        states: Array = output.last_hidden_state.numpy()
        return states


def _by_word(words: Sequence[str], encoding: Encoding, pieces: Array) -> Array:
    kept = np.flatnonzero(np.array(encoding.special_tokens_mask) == 0)
    ends = np.array(encoding.offsets, int).reshape(-1, 2)[kept, 1]
    owners = np.searchsorted(list(accumulate(len(word) + 1 for word in words)), ends)
    sums = np.zeros((len(words) + 1, pieces.shape[1]), np.float32)
    np.add.at(sums, owners, np.nan_to_num(pieces[kept]))
    vectors: Array = sums[:-1] / (np.linalg.norm(sums[:-1], axis=1, keepdims=True) + 1e-9)
    return vectors.astype(np.float16)
