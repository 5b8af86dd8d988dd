#include "ir/text/print.h"

#include <fmt/core.h>

#include "ir/program/program.h"
#include "ir/text/call_text.h"
#include "ir/traverse.h"
#include "support/overloaded.h"

namespace trivium::ir {
namespace {

std::string word(const Var& name) { return "?" + name; }

std::string word(const Operand& operand) {
  return std::visit(Overloaded{[](Ignored) { return std::string("_"); },
                               [](const Var& name) { return word(name); },
                               [](const Term& term) { return term.text(); }},
                    operand);
}

std::string word(const std::optional<Term>& cell) { return cell ? cell->text() : "_"; }
std::string word(const Expr& expr) { return print(expr); }
std::string word(const SortKey& key) { return (key.descending ? "desc " : "") + word(key.column); }

std::string word(const Output& output) {
  const std::string name = word(output.column);
  return output.column == output.header ? name : name + " as " + word(output.header);
}

/// Each item with a space before it.
template <class T>
std::string words(const std::vector<T>& items) {
  std::string text;
  for (const T& item : items) text += " " + word(item);
  return text;
}

std::string describe(const Reduction& reduction) {
  std::string text = fmt::format("{} = {}", word(reduction.output), nameOf(reduction.reducer));
  if (reduction.input) text += " " + word(*reduction.input);
  if (!reduction.distinctOn.empty()) text += " distinct" + words(reduction.distinctOn);
  if (concatenates(reduction.reducer))
    text += " separator " + Term::string(reduction.separator).text();
  return text;
}

std::string describe(const Relation& relation, const std::vector<Var>& columns) {
  std::string text = relation.name;
  for (size_t i = 0; i < columns.size(); ++i) {
    const CellType cell = relation.cells[i];
    text += " " + word(columns[i]);
    if (cell != CellType{})
      text += fmt::format(":{}{}", nameOf(cell.type), cell.nullable ? "?" : "");
  }
  return text;
}

std::string_view nameOf(ApplyKind kind) {
  switch (kind) {
    case ApplyKind::Semi: return "semi";
    case ApplyKind::Anti: return "anti";
    case ApplyKind::Mark: return "mark";
    case ApplyKind::Optional: return "optional";
  }
  return "";
}

std::string describeKeeping(Keeping keeping) {
  if (keeping.rule == Keeping::Rule::Any) return fmt::format(" keyed any {}", keeping.columns);
  return keeping.replacesRows() ? fmt::format(" keyed {}", keeping.word()) : " keyed";
}

struct Heading {
  std::string operator()(const Scan& op) const {
    return "scan" + words(std::vector{op.subject, op.predicate, op.object}) +
           (op.graph ? " in " + word(*op.graph) : "");
  }
  std::string operator()(const Graphs& op) const { return "graphs " + word(op.column); }
  std::string operator()(const Read& op) const {
    return "read " + op.relation.name + words(op.operands);
  }
  std::string operator()(const Values& op) const { return "values" + words(op.columns); }
  std::string operator()(const Join& /*op*/) const { return "join"; }
  std::string operator()(const Union& /*op*/) const { return "union"; }
  std::string operator()(const Filter& op) const { return "filter " + print(op.condition); }
  std::string operator()(const Extend& op) const {
    return fmt::format("extend {} = {}", word(op.column), print(op.value));
  }
  std::string operator()(const Project& op) const { return "project" + words(op.columns); }
  std::string operator()(const Distinct& /*op*/) const { return "distinct"; }
  std::string operator()(const Unnest& op) const {
    return fmt::format("unnest {} into {} {}", word(op.path), word(op.position), word(op.term));
  }
  std::string operator()(const External& op) const {
    return fmt::format("call{} into{} of {}", words(op.arguments), words(op.outputs),
                       print(op.call));
  }
  std::string operator()(const Apply& op) const {
    return fmt::format("apply {}{} with {}{}", nameOf(op.kind),
                       op.kind == ApplyKind::Mark ? " " + word(op.mark) : "", op.row,
                       words(op.passed));
  }
  std::string operator()(const Aggregate& op) const {
    std::string text = "aggregate" + words(op.keys);
    for (const Reduction& reduction : op.reductions) text += " (" + describe(reduction) + ")";
    return text;
  }
  std::string operator()(const Order& op) const { return "order" + words(op.keys); }
  std::string operator()(const Slice& op) const {
    return "slice" + (op.offset > 0 ? fmt::format(" offset {}", op.offset) : "") +
           (op.limit ? fmt::format(" limit {}", *op.limit) : "") +
           (op.counts
                ? fmt::format(" counts {} {}", op.counts->offset.text(), op.counts->limit.text())
                : "") +
           (op.per.empty() ? "" : " per" + words(op.per));
  }
  std::string operator()(const Let& op) const { return "let " + op.name + words(op.columns); }
  std::string operator()(const Fixpoint& op) const {
    return "fixpoint" + (op.maxRounds ? " " + print(*op.maxRounds) : "") +
           (op.derivesOnce ? " derives-once" : "");
  }
  std::string operator()(const Loop& op) const {
    return "loop " + Term::string(op.label).text() +
           (op.maxPasses ? fmt::format(" passes {}", *op.maxPasses) : "");
  }
  std::string operator()(const Next& /*op*/) const { return "next"; }
};

class Printer {
 public:
  void line(size_t depth, const std::string& content) {
    text_ += std::string(2 * depth, ' ') + content + "\n";
  }

  void plan(size_t depth, const Plan& printed) {
    line(depth, std::visit(Heading{}, printed.node()));
    if (const auto* values = printed.getIf<Values>()) {
      for (const auto& row : values->rows) line(depth + 1, "row" + words(row));
    } else if (const auto* fixpoint = printed.getIf<Fixpoint>()) {
      for (const Member& member : fixpoint->members) {
        line(depth + 1, "member " + describe(member.relation, member.columns) +
                            (member.keyed ? describeKeeping(*member.keyed) : ""));
        line(depth + 2, "seed");
        plan(depth + 3, member.seed);
        line(depth + 2, "step");
        plan(depth + 3, member.step);
      }
      plan(depth + 1, fixpoint->body);
    } else if (const auto* loop = printed.getIf<Loop>()) {
      for (size_t i = 0; i < loop->carried.size(); ++i) {
        const Carried& each = loop->carried[i];
        line(depth + 1, "carry " + describe(each.relation, each.columns) +
                            (loop->watched == i ? " watched" : ""));
        plan(depth + 2, each.initial);
      }
      line(depth + 1, "pass");
      plan(depth + 2, loop->pass);
      plan(depth + 1, loop->body);
    } else if (const auto* next = printed.getIf<Next>()) {
      for (const Replacement& each : next->replacements) {
        line(depth + 1, "with" + words(each.columns));
        plan(depth + 2, each.value);
      }
      line(depth + 1, "while");
      plan(depth + 2, next->goesOn);
    } else {
      for (const Plan& child : childrenOf(printed.node())) plan(depth + 1, child);
    }
  }

  std::string text() && { return std::move(text_); }

 private:
  std::string text_;
};

}  // namespace

std::string print(const Query& query) {
  Printer printer;
  switch (query.form) {
    case ResultForm::Solutions: printer.line(0, "select" + words(query.outputs)); break;
    case ResultForm::Boolean: printer.line(0, "ask"); break;
    case ResultForm::Triples: printer.line(0, "construct" + words(query.outputs)); break;
  }
  printer.plan(1, query.plan);
  return std::move(printer).text();
}

std::string print(const Program& program) {
  const auto declare = [](const Declared& each) {
    return fmt::format(" {} {}", each.name, each.width);
  };
  Printer printer;
  for (const Declared& input : program.inputs) printer.line(0, "input" + declare(input));
  for (const auto& [defines, query] : program.strata) {
    std::string heading = "stratum";
    for (const Declared& each : defines) heading += declare(each);
    printer.line(0, heading);
    printer.line(1, "select" + words(query.outputs));
    printer.plan(2, query.plan);
  }
  for (const RelationName& output : program.outputs) printer.line(0, "output " + output);
  return std::move(printer).text();
}

std::string print(const Plan& plan) {
  Printer printer;
  printer.plan(0, plan);
  return std::move(printer).text();
}

std::string print(const Expr& expr) {
  return std::visit(Overloaded{[](const Var& name) { return word(name); },
                               [](const Term& term) { return term.text(); },
                               [](int64_t number) { return std::to_string(number); },
                               [](const Call& applied) {
                                 return fmt::format("({}{})", signatureOf(applied.function).name,
                                                    words(applied.arguments));
                               }},
                    expr.node());
}

std::string print(const RoundLimit& limit) {
  std::string text = fmt::format("rounds {}", limit.rounds);
  if (limit.roundsInSeed > 0) text += fmt::format(" after {}", limit.roundsInSeed);
  if (limit.warning) text += " warns " + Term::string(limit.warning->message).text();
  return text;
}

}  // namespace trivium::ir
