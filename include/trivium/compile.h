#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "trivium/database.h"
#include "trivium/source.h"

namespace trivium {

struct CompileOptions {
  /// Where the executable goes. A file that is there is replaced only by a whole one.
  std::string path;
  /// A name of LLVM's, or `native`. If empty, the baseline of this architecture.
  std::string cpu;
  /// Those that get their values when the executable runs. The values in `QueryOptions::parameters`
  /// are defaults for further ones.
  std::vector<std::string> parameters;
};

/// Makes a stand-alone executable of a query. The `sample`, if any, only informs the plan. Throws
/// Error, or returns the warnings.
std::vector<Diagnostic> compileExecutable(const Source& source, const QueryOptions& options,
                                          Database* sample, const CompileOptions& target);

}  // namespace trivium
