#include "ir/program/program.h"

#include "ir/build.h"

namespace trivium::ir {

Stratum stratumOf(const std::vector<Definition>& definitions,
                  const std::function<Plan(const Plan& body)>& around) {
  const bool hasSelector = definitions.size() > 1;
  std::vector<Declared> defines;
  std::vector<Output> outputs;
  std::vector<Plan> branches;
  for (const auto& [name, columns, rows] : definitions) {
    std::vector<std::pair<Var, Expr>> cells;
    const auto add = [&](const std::string& hint, const Expr& value) {
      if (cells.size() == outputs.size()) outputs.push_back({stemOf(hint), freshName(hint)});
      cells.emplace_back(outputs[cells.size()].column, value);
    };
    if (hasSelector) add("relation", constant(Term::integer(std::ssize(defines))));
    for (const Var& each : columns) add(each, column(each));
    branches.push_back(select(rows, cells));
    defines.push_back({name, columns.size()});
  }
  return {std::move(defines), {around(unionOf(branches)), ResultForm::Solutions, outputs}};
}

}  // namespace trivium::ir
