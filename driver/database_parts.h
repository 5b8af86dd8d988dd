#pragma once

#include "driver/database.h"
#include "runtime/store/dataset.h"

namespace trivium {

/// The inside of a Database, for the driver alone.
struct DatabaseParts {
  explicit DatabaseParts(Database& database)
      : data(*database.data_), pool(*database.pool_), jit(database.jit_) {}

  rt::Dataset& data;
  rt::ThreadPool& pool;
  std::shared_ptr<codegen::Jit>& jit;
};

}  // namespace trivium
