#include "plan/refine/outlook.h"

#include "support/overloaded.h"

namespace trivium::plan {
namespace {

constexpr double kAnyNumber = std::numeric_limits<double>::infinity();

}  // namespace

ir::Scan scanOf(const TripleSelection& selection) {
  const auto operand = [](const std::optional<Term>& term, const char* name) {
    return term ? ir::Operand(*term) : ir::Operand(ir::Var(name));
  };
  ir::Scan scan{operand(selection.subject, "s"), operand(selection.predicate, "p"),
                operand(selection.object, "o")};
  if (selection.inNamedGraphs) scan.graph = operand(selection.graph, "g");
  return scan;
}

Outlook::Outlook(const Program& program, const ir::Statistics& statistics)
    : program_(program), statistics_(statistics) {
  for (const Pipeline& pipeline : program.pipelines)
    forEachOperator(pipeline.chain, [&](const Operator& op) { note(op); });
}

void Outlook::note(const Operator& op) {
  const auto noteResults = [&](const std::vector<Register>& names, const std::vector<Expr>& cells) {
    for (size_t i = 0; i < names.size(); ++i) {
      if (!isUnbound(cells[i])) ofRegisters_[names[i]].emplace_back(cells[i]);
    }
  };
  const auto noteRow = [&](ResourceId target, const std::vector<Expr>& cells) {
    for (size_t i = 0; i < cells.size(); ++i) ofColumns_[{target, i}].emplace_back(cells[i]);
  };
  std::visit(
      Overloaded{
          [&](const Lookup& each) { noteOutputs(each.outputs, each.source, each.keys.size()); },
          [&](const Invoke& each) { noteOutputs(each.outputs, each.source, 0); },
          [&](const Compute& each) { ofRegisters_[each.output].emplace_back(each.value); },
          [&](const Branch& each) {
            for (const Arm& arm : each.arms) noteResults(each.outputs, arm.results);
          },
          [&](const Fallback& each) {
            noteResults(each.outputs, each.attempt.results);
            noteResults(each.outputs, each.otherwise);
          },
          [&](const Append& each) { noteRow(each.target, each.row); },
          [&](const Fold& each) { noteRow(each.groups, each.keys); }, [](const auto& /*other*/) {}},
      op);
}

void Outlook::noteOutputs(const std::vector<Register>& outputs, ResourceId source,
                          size_t firstColumn) {
  const Resource::Kind& kind = program_.resources[source].kind;
  for (size_t i = 0; i < outputs.size(); ++i) {
    if (outputs[i].empty()) continue;
    Column column{source, firstColumn + i};
    if (const auto* index = std::get_if<resource::Index>(&kind))
      column = {index->table, index->columns[column.number]};
    if (const auto* ranges = std::get_if<resource::Ranges>(&kind)) column.resource = ranges->table;
    ofRegisters_[outputs[i]].emplace_back(column);
  }
}

template <class Result, class OfTriples, class OfExpression, class Combine>
Result Outlook::trace(const std::vector<Origin>& origins, Result unknown,
                      const OfTriples& ofTriples, const OfExpression& ofExpression,
                      const Combine& combine) {
  if (origins.empty()) return unknown;
  const auto ofColumn = [&](Column column) -> Result {
    if (const auto* triples =
            std::get_if<resource::Triples>(&program_.resources[column.resource].kind))
      return ofTriples(scanOf(triples->selection), triples->order[column.number]);
    return trace(ofColumns_[column], unknown, ofTriples, ofExpression, combine);
  };
  Result all{};
  for (const Origin& origin : origins)
    all = combine(all, std::visit(Overloaded{ofColumn, ofExpression}, origin));
  return all;
}

Families Outlook::familiesIn(const Register& name) {
  const ir::Column* column = program_.registers.find(name);
  if (column && column->cell.type == Type::Integer) return {Family::Integers};
  // What depends on itself finds this first guess.
  const auto [known, isNew] = families_.try_emplace(name, Families::all());
  if (!isNew) return known->second;
  const auto ofTriples = [&](const ir::Scan& scan, Position position) {
    return position == Position::Object ? statistics_.familiesOfObjects(scan)
                                        : Families{Family::Nodes};
  };
  const auto ofExpression = [&](const Expr& expr) {
    return familiesOf(expr, [&](const Register& other) { return familiesIn(other); });
  };
  return known->second =
             trace(ofRegisters_[name], Families::all(), ofTriples, ofExpression, std::bit_or());
}

double Outlook::termsIn(const Register& name) {
  const auto [known, isNew] = terms_.try_emplace(name, kAnyNumber);
  if (!isNew) return known->second;
  const auto ofTriples = [&](const ir::Scan& scan, Position position) {
    return statistics_.estimate(scan).distinct[static_cast<size_t>(position)];
  };
  const auto ofExpression = [&](const Expr& expr) {
    const auto* other = expr.getIf<Register>();
    return other ? termsIn(*other) : expr.getIf<ir::Call>() ? kAnyNumber : 1;
  };
  return known->second =
             trace(ofRegisters_[name], kAnyNumber, ofTriples, ofExpression, std::plus());
}

}  // namespace trivium::plan
