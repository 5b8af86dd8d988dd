#pragma once

#include "codegen/jit.h"
#include "driver/explain/explanation.h"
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
};

/// Fills in the outline and the advice.
void addPlan(Explanation& explanation, const plan::Program& program, const Prefixes& prefixes,
             const Analysis* analysis);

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
