#include "tools/repl/repl.h"

namespace trivium::cli {

int runRepl(const Arguments& /*arguments*/) {
  throw Error({.message = "there is no REPL yet"}, Failure::Usage);
}

}  // namespace trivium::cli
