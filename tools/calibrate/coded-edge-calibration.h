// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-device.h"

#include <cstdint>
#include <vector>

namespace ns3::codededge
{

/// The conditions under which a device is measured.
struct CalibrationLoad
{
    uint32_t processes = 1; ///< that work at the same time, such as servers on one machine
    uint32_t users = 1;     ///< the vectors in each field product
};

/// Measures one single-threaded process on this machine. Under `load`, that is the slowest one.
Device CalibrateDevice(const CalibrationLoad& load);

/// Restricts the calling thread to one of its cores. `index` counts modulo their number.
void PinToCore(uint32_t index);

/// The product that local computing needs: single precision, by OpenBLAS on one thread.
class FloatProduct
{
  public:
    FloatProduct(uint32_t rows, uint32_t cols, uint32_t vectorCount = 1);

    void operator()();

  private:
    int m_rows;
    int m_cols;
    int m_vectorCount;
    std::vector<float> m_weights;
    std::vector<float> m_inputs;
    std::vector<float> m_outputs;
};

double GetMedian(std::vector<double> values);

} // namespace ns3::codededge
