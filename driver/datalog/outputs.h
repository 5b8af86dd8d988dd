#pragma once

#include <string>

#include "driver/datalog/values.h"
#include "runtime/store/dataset.h"
#include "trivium/datalog.h"

namespace trivium::datalog {

/// Throws for an `.output` that no form can hold.
void checkOutputs(const checked::Program& program);

/// Does every `.output` and `.printsize`, and returns the rows of their relations. The folder `-`
/// prints them all.
uint64_t writeOutputs(const checked::Program& program, const rt::Dataset& data,
                      const std::string& folder, const DatalogProgram::Print& print);

}  // namespace trivium::datalog
