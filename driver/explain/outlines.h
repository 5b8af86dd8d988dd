#pragma once

#include "codegen/jit.h"
#include "driver/explain/explanation.h"
#include "frontend/frontend.h"
#include "ir/algebra.h"
#include "plan/wording.h"
#include "runtime/exec/profile.h"

namespace trivium::explain {

/// The tree that the indentation of `text` shows.
std::vector<Item> outlineOf(std::string_view text);

/// Shortens terms by the prefixes.
plan::Spelling spellingWith(const Prefixes& prefixes);

/// A run of a program that was compiled to be analysed.
struct Analysis {
  const codegen::CompiledProgram& code;
  rt::Profile profile;
  double seconds = 0;
  /// A limit or an interrupt ended it.
  bool isPartial = false;
};

/// A product of fewer rows is no cause for advice.
inline constexpr double kRowsOfLargeProduct = 1e6;
/// Whether it loops over the same rows whichever row reaches it.
bool ignoresItsRow(const plan::Operator& op, const plan::Program& program);

/// Fills in the outline, the advice and the findings.
void addPlan(Explanation& explanation, const plan::Program& program, const frontend::Lowered& query,
             const Analysis* analysis);

/// For each pipeline whose operators have an origin.
std::vector<Work> workIn(const plan::Program& program, const rt::Profile& profile);

/// Is shown the query after each pass, and keeps what changed.
class RewriteLog {
 public:
  explicit RewriteLog(const ir::Query& original);

  void observe(std::string_view pass, const ir::Query& query);
  std::vector<Rewrite> rewrites() && { return std::move(rewrites_); }

 private:
  std::vector<std::string> lines_;
  std::vector<Rewrite> rewrites_;
};

}  // namespace trivium::explain
