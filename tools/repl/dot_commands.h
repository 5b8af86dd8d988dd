#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace trivium::cli {

class Session;
class Call;
struct Statement;

struct DotCommand {
  std::string_view name;
  std::string_view arguments;
  std::string_view summary;
  void (*run)(Session&, const Call&);
  /// The words that may come first.
  std::vector<std::string> (*choices)(Session&) = nullptr;
  bool takesFiles = false;
  bool takesQuery = false;
};

std::span<const DotCommand> dotCommands();
/// By its name without the dot. Null if there is none.
const DotCommand* findCommand(std::string_view name);

/// Throws Error.
void runCommand(Session& session, const Statement& command);

}  // namespace trivium::cli
