#include "frontend/rules/check.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "frontend/sparql/walker.h"

namespace trivium::frontend::rules {
namespace {

/// Follows the steps of a body, and knows at each what its names mean.
class Bindings {
 public:
  explicit Bindings(const Reporter& reporter) : reporter_(reporter) {}

  void follow(const Steps& steps) {
    for (const Step& step : steps) std::visit([this](const auto& form) { take(form); }, step.form);
  }

  void requireBound(const Variable& variable, std::string_view where,
                    const std::string& help) const {
    if (bound_.contains(variable.name)) return;
    const std::string message = fmt::format("{} is not bound {}", spelt(variable), where);
    if (const auto spent = spent_.find(variable.name); spent != spent_.end())
      reporter_.fail(variable.span, message, spent->second.help, spent->second.note);
    std::vector<std::string> known;
    known.reserve(bound_.size());
    for (const auto& [name, span] : bound_) known.push_back('?' + name);
    const std::string likely = suggestName('?' + variable.name, known);
    reporter_.fail(variable.span, message, likely.empty() ? help : likely);
  }

 private:
  /// A name that belongs to another part of the rule.
  struct Spent {
    Note note;
    std::string help;
  };

  std::string spelt(const Variable& variable) const {
    return variable.isBlank ? reporter_.quote(variable.span) : fmt::format("`?{}`", variable.name);
  }

  void bind(const Variable& variable) {
    if (const auto spent = spent_.find(variable.name); spent != spent_.end()) {
      reporter_.fail(variable.span,
                     fmt::format("{} is already used in another part of the rule", spelt(variable)),
                     spent->second.help, spent->second.note);
    }
    bound_.emplace(variable.name, variable.span);
  }

  void assign(const Variable& variable) {
    if (const auto earlier = bound_.find(variable.name); earlier != bound_.end()) {
      reporter_.fail(variable.span, fmt::format("{} is already bound", spelt(variable)),
                     "assign a new variable, and compare the two in a FILTER if they must agree",
                     {earlier->second, "bound here"});
    }
    bind(variable);
  }

  void checkExpression(const sparql::Expression& expression) const {
    using enum Function;
    constexpr std::array kExcluded = {Bound, Coalesce, Rand, Md5, Sha1, Sha256, Sha384, Sha512};
    const auto refuse = [&](std::string help) {
      reporter_.fail(expression.span,
                     fmt::format("{} cannot stand in an expression of a rule",
                                 reporter_.quote(expression.span)),
                     std::move(help));
    };
    if (std::holds_alternative<sparql::Exists>(expression.form))
      refuse("write the patterns into the body, or into `NOT { … }`");
    if (std::holds_alternative<sparql::Aggregate>(expression.form))
      refuse("write `GROUP BY ?key { … } [ ?n := COUNT(*) ]`");
    const auto* call = std::get_if<sparql::Call>(&expression.form);
    if (call && std::ranges::count(kExcluded, call->function) > 0)
      refuse("rules have SPARQL's functions except BOUND, COALESCE, RAND and the hashes");
    if (const auto* variable = std::get_if<Variable>(&expression.form))
      requireBound(*variable, "at this point",
                   "a body applies in the order written; bind it first");
    for (const sparql::Expression& operand : sparql::operandsOf(expression))
      checkExpression(operand);
  }

  void spendLocalsOf(const Bindings& inner, std::string_view construct, const std::string& help) {
    for (const auto& [name, span] : inner.bound_) {
      if (!bound_.contains(name))
        spent_.emplace(name, Spent{{span, fmt::format("local to this {}", construct)}, help});
    }
  }

  void take(const Triple& triple) {
    for (const Variable& variable : variablesOf(triple)) bind(variable);
  }

  void take(const sparql::Filter& filter) const { checkExpression(filter.condition); }

  void take(const sparql::Bind& set) {
    checkExpression(set.value);
    assign(set.variable);
  }

  void take(const Negation& negation) {
    Bindings inner = *this;
    inner.follow(negation.inside);
    spendLocalsOf(inner, "NOT", "bind it before the NOT, or use another name");
  }

  void take(const Grouping& grouping) {
    const std::string help = "list it after GROUP BY, or use another name";
    Bindings inner = *this;
    for (const auto& [name, span] : bound_) {
      if (std::ranges::count(grouping.keys, name, &Variable::name) > 0) continue;
      inner.bound_.erase(name);
      inner.spent_.emplace(name, Spent{{span, "bound outside the GROUP"}, help});
    }
    inner.follow(grouping.inside);
    const auto requireInside = [&](const Variable& variable) {
      inner.requireBound(variable, "inside the GROUP", "bind it between the GROUP's braces");
    };
    std::ranges::for_each(grouping.keys, requireInside);
    for (const Reduction& each : grouping.reductions) {
      if (each.input) requireInside(*each.input);
    }
    for (const Variable& key : grouping.keys) bind(key);
    spendLocalsOf(inner, "GROUP", help);
    for (const Reduction& each : grouping.reductions) assign(each.output);
  }

  const Reporter& reporter_;
  std::map<std::string, Span> bound_;
  std::map<std::string, Spent> spent_;
};

}  // namespace

void check(const Rule& rule, const Reporter& reporter) {
  Bindings bindings(reporter);
  bindings.follow(rule.body);
  for (const Triple& triple : rule.head) {
    for (const Variable& variable : variablesOf(triple)) {
      if (variable.isBlank) continue;
      bindings.requireBound(variable, "by the body of the rule",
                            "bind it in WHERE, or write `[]` for a new blank node");
    }
  }
}

}  // namespace trivium::frontend::rules
