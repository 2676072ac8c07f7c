#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Writes network.onnx beside this file: the shape of MLPerf Tiny's ResNet-8, with random weights.

It takes an image of 3 x 32 x 32 and gives 10 scores, in 12.5 million multiply-adds. It is for
planning, and recognizes nothing. Needs onnx (Debian: python3-onnx).
"""

from pathlib import Path

import numpy as np
import onnx  # type: ignore
from onnx import helper, numpy_helper


class Network:
    """Nodes and weights. Each node bears the name of its output."""

    def __init__(self) -> None:
        self.random = np.random.default_rng(1)
        self.nodes: list[onnx.NodeProto] = []
        self.weights: list[onnx.TensorProto] = []

    def add(self, operator: str, name: str, *inputs: str, **attributes: object) -> str:
        self.nodes.append(helper.make_node(operator, inputs, [name], name=name, **attributes))
        return name

    def draw(self, name: str, *shape: int) -> str:
        """Weights that keep the size of the values behind a ReLU."""
        values = self.random.normal(0, (2 / np.prod(shape[1:])) ** 0.5, shape)
        self.weights.append(numpy_helper.from_array(values.astype(np.float32), name + ".weight"))
        return name + ".weight"

    def convolve(self, name: str, x: str, channels: tuple[int, int], side: int, stride: int) -> str:
        weights = self.draw(name, channels[1], channels[0], side, side)
        return self.add("Conv", name, x, weights, strides=[stride] * 2, pads=[side // 2] * 4)

    def add_block(self, name: str, x: str, before: int, after: int) -> str:
        stride = after // before
        y = self.convolve(name + ".conv1", x, (before, after), 3, stride)
        y = self.convolve(name + ".conv2", self.add("Relu", name + ".relu", y), (after, after), 3, 1)
        if stride > 1:
            x = self.convolve(name + ".skip", x, (before, after), 1, stride)
        return self.add("Relu", name, self.add("Add", name + ".sum", x, y))


def main() -> None:
    network = Network()
    x = network.add("Relu", "stem.relu", network.convolve("stem", "image", (3, 16), 3, 1))
    for index, (before, after) in enumerate([(16, 16), (16, 32), (32, 64)]):
        x = network.add_block(f"block{index + 1}", x, before, after)
    x = network.add("Flatten", "features", network.add("GlobalAveragePool", "pool", x))
    network.add("Gemm", "scores", x, network.draw("scores", 10, 64), transB=1)
    graph = helper.make_graph(
        network.nodes,
        "resnet8",
        [helper.make_tensor_value_info("image", onnx.TensorProto.FLOAT, ["batch", 3, 32, 32])],
        [helper.make_tensor_value_info("scores", onnx.TensorProto.FLOAT, ["batch", 10])],
        network.weights,
    )
    model = helper.make_model(graph, ir_version=7, opset_imports=[helper.make_opsetid("", 13)])
    onnx.checker.check_model(model, full_check=True)
    (Path(__file__).parent / "network.onnx").write_bytes(model.SerializeToString())


if __name__ == "__main__":
    main()
