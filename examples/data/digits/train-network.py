#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Trains network.onnx, and writes it with its inputs and expected outputs beside this file.

Needs scikit-learn and onnx (Debian: python3-sklearn python3-onnx).
"""

from pathlib import Path

import numpy as np
import onnx  # type: ignore
from numpy.typing import NDArray
from onnx import helper, numpy_helper
from sklearn.datasets import load_digits  # type: ignore
from sklearn.neural_network import MLPClassifier  # type: ignore

FOLDER = Path(__file__).parent
SCALE = 1 / 16  # pixels run from 0 to 16


def export(weights: list[NDArray[np.float32]], biases: list[NDArray[np.float32]]) -> bytes:
    """The network as an ONNX file whose input is the raw pixels."""
    constants = {
        "scale": np.array(SCALE, np.float32),
        "W1": weights[0],
        "b1": biases[0],
        "W2": weights[1],
        "b2": biases[1],
    }
    graph = helper.make_graph(
        [
            helper.make_node("Mul", ["pixels", "scale"], ["x"]),
            helper.make_node("Gemm", ["x", "W1", "b1"], ["sums"], name="hidden"),
            helper.make_node("Relu", ["sums"], ["features"]),
            helper.make_node("Gemm", ["features", "W2", "b2"], ["logits"], name="output"),
            helper.make_node("Softmax", ["logits"], ["probabilities"]),
        ],
        "digits",
        [helper.make_tensor_value_info("pixels", onnx.TensorProto.FLOAT, ["batch", 64])],
        [helper.make_tensor_value_info("probabilities", onnx.TensorProto.FLOAT, ["batch", 10])],
        [numpy_helper.from_array(value, name) for name, value in constants.items()],
    )
    model = helper.make_model(graph, ir_version=7, opset_imports=[helper.make_opsetid("", 13)])
    onnx.checker.check_model(model, full_check=True)
    return bytes(model.SerializeToString())


def main() -> None:
    images, digits = load_digits(return_X_y=True)
    inputs = np.loadtxt(FOLDER / "inputs.csv", delimiter=",")[:, :64]
    held_out = (images[:, None, :] == inputs).all(axis=2).any(axis=1)
    if held_out.sum() != len(inputs):
        raise SystemExit("the images of inputs.csv are not each once in scikit-learn's digits")

    network = MLPClassifier(hidden_layer_sizes=(32,), alpha=0.01, max_iter=1000, random_state=1)
    network.fit(images[~held_out] * SCALE, digits[~held_out])

    # The file holds single precision, so the expected outputs use those same weights.
    network.coefs_ = [matrix.astype(np.float32) for matrix in network.coefs_]
    network.intercepts_ = [bias.astype(np.float32) for bias in network.intercepts_]
    expected = network.predict_proba(inputs * SCALE)

    (FOLDER / "network.onnx").write_bytes(export(network.coefs_, network.intercepts_))
    np.savetxt(FOLDER / "network-inputs.csv", inputs, fmt="%d", delimiter=",")
    np.savetxt(FOLDER / "network-expected.csv", expected, fmt="%.12g", delimiter=",")
    right = (expected.argmax(axis=1) == np.loadtxt(FOLDER / "labels.csv")).sum()
    print(f"trained on {(~held_out).sum()} images; {right} of the other {len(inputs)} are right")


if __name__ == "__main__":
    main()
