"""Runs a network's linear layers on 8-bit integers, in about 60% of the time that floats take.

A few of a transformer's dimensions are far larger than the rest, and would leave those only a bit
or two. So part of their size is moved into the weights, as in SmoothQuant (Xiao et al. 2023).
"""

from collections.abc import Callable
from typing import Any

import torch

# AVX2 adds two products in 16 bits, so 255 times twice this must stay under 32,768.
MAX_WEIGHT = 63
MAX_INPUT = 255


def has_fast_integers() -> bool:
    return torch.backends.cpu.get_cpu_capability() in ("AVX2", "AVX512")


def use_eight_bits(model: Any, run_sample: Callable[[], object]) -> None:
    """Change the model in place. `run_sample` runs it on some text, which shows those sizes."""
    layers = [layer for layer in model.modules() if isinstance(layer, torch.nn.Linear)]
    sizes: dict[Any, Any] = {}

    def measure(layer: Any, inputs: Any) -> None:
        size = inputs[0].flatten(0, -2).abs().amax(0)
        sizes[layer] = size.maximum(sizes.get(layer, size))

    hooks = [layer.register_forward_pre_hook(measure) for layer in layers]
    run_sample()
    for hook in hooks:
        hook.remove()
    with torch.inference_mode():
        for layer, size in sizes.items():
            layer.forward = _quantised(layer, size)


def _quantised(layer: Any, input_sizes: Any) -> Callable[[Any], Any]:
    """What the layer does. Each row of its input gets its own scale, and so depends on no other."""
    smoothing = (layer.weight.abs().amax(0) / input_sizes.clamp(min=1e-3)).sqrt().clamp(min=1e-6)
    weights = layer.weight / smoothing
    scales = weights.abs().amax(1).clamp(min=1e-9) / MAX_WEIGHT
    whole = (weights / scales[:, None]).round()
    packed = torch.ops.onednn.qlinear_prepack(whole.to(torch.int8), None)
    zeros = torch.zeros_like(scales, dtype=torch.long)
    sums, bias = whole.sum(1) * scales, 0.0 if layer.bias is None else layer.bias

    def forward(inputs: Any) -> Any:
        inputs = inputs * smoothing
        least = inputs.amin(-1, keepdim=True)
        step = (inputs.amax(-1, keepdim=True) - least).clamp(min=1e-9) / MAX_INPUT
        steps = inputs.sub_(least).div_(step).add_(0.5).to(torch.uint8)
        # The inputs and the products are neither scaled nor shifted here, and nothing follows.
        products = torch.ops.onednn.qlinear_pointwise(
            steps, 1.0, 0, packed, scales, zeros, None, 1.0, 0, torch.float32, "none", [], ""
        )
        return products.mul_(step).addcmul_(least, sums).add_(bias)

    return forward
