// The leaves of a plan, as look-ups in the data, in stored rows and in the members of fixpoints.

#include <algorithm>
#include <numeric>

#include "ir/build.h"
#include "ir/traverse.h"
#include "plan/planner.h"

namespace trivium::plan {

using namespace ir;

struct Planner::Pattern {
  struct Cell {
    CellType type;
    std::optional<Var> name;
    /// The term that it must hold.
    std::optional<Expr> wanted;
  };

  std::vector<Cell> cells;

  explicit Pattern(size_t columns) : cells(columns) {}

  void set(size_t column, const Operand& operand, CellType type, const Bindings& given) {
    Cell& cell = cells[column];
    cell.type = type;
    if (const auto* term = std::get_if<Term>(&operand)) cell.wanted = constant(*term);
    if (const auto* name = std::get_if<Var>(&operand)) {
      cell.name = *name;
      if (given.contains(*name)) cell.wanted = given.at(*name);
    }
  }

  bool isKey(uint32_t column) const {
    return cells[column].wanted && cells[column].type.type == Type::Term;
  }
  /// Whether all that it asks is if some row has a given term in this column.
  bool onlyTests(uint32_t column) const {
    const auto isUsed = [](const Cell& cell) { return cell.name || cell.wanted; };
    return isKey(column) && std::ranges::count_if(cells, isUsed) == 1;
  }
  size_t keyCount() const {
    size_t count = 0;
    for (uint32_t column = 0; column < cells.size(); ++column) count += isKey(column) ? 1 : 0;
    return count;
  }

  std::vector<uint32_t> ownOrder() const {
    std::vector<uint32_t> order(cells.size());
    std::iota(order.begin(), order.end(), 0);
    return order;
  }

  /// Keys first, then the columns that should come together, then the others that are used. Within
  /// the first two, the column with the most values leads: it is found without a binary search, and
  /// gives threads the most to share. Columns in `last` yield to their equals.
  std::vector<uint32_t> bestOrder(const Size& size, const VarSet& together,
                                  const std::set<uint32_t>& last = {}) const {
    std::vector<uint32_t> order = ownOrder();
    std::ranges::sort(order, {}, [&](uint32_t column) {
      const Cell& cell = cells[column];
      const int group = isKey(column) ? 0 : !cell.name ? 3 : together.contains(*cell.name) ? 1 : 2;
      const double values =
          group <= 1 && cell.name && cells.size() > 2 ? size.distinctIn(*cell.name) : 0;
      return std::tuple(group, last.contains(column), -values, column);
    });
    return order;
  }
};

Bindings Planner::emit(const Scan& /*op*/, const Plan& plan, Flow& flow, const Request& request) {
  return *readLeaf(plan, flow, request, false);
}

Bindings Planner::emit(const Read& /*op*/, const Plan& plan, Flow& flow, const Request& request) {
  return *readLeaf(plan, flow, request, false);
}

Bindings Planner::emit(const Graphs& op, const Plan& plan, Flow& flow, const Request& request) {
  const Size& size = estimator_.size(plan);
  const ResourceId names = assembler_.addResource({resource::GraphNames{}, {Type::Term}});
  return readStored(addStored(names, {{}}, 0, size.rows), {op.column}, size, flow, request);
}

Bindings Planner::emit(const Values& op, const Plan& plan, Flow& flow, const Request& request) {
  Bindings row;
  if (op.rows.size() <= 1) {
    if (op.rows.empty()) flow.add(Test{call(Function::Or)});
    for (size_t i = 0; i < op.columns.size(); ++i) {
      const bool isBound = !op.rows.empty() && op.rows[0][i];
      // Without rows the cells are never looked at, but they are declared as bound.
      row.emplace(op.columns[i], isBound           ? constant(*op.rows[0][i])
                                 : op.rows.empty() ? compute(op.columns[i], unbound(), {}, flow)
                                                   : unbound());
    }
    return row;
  }
  resource::Constants constants;
  for (const auto& cells : op.rows) {
    constants.cells.insert(constants.cells.end(), cells.begin(), cells.end());
    if (cells.empty()) constants.cells.emplace_back();
  }
  const Layout layout(std::max<size_t>(1, op.columns.size()), Type::Term);
  const Size& size = estimator_.size(plan);
  Stored& table = addStored(assembler_.addResource({std::move(constants), layout}),
                            cellTypesOf(plan, op.columns), 0, size.rows);
  return readStored(table, {op.columns.begin(), op.columns.end()}, size, flow, request);
}

std::optional<Bindings> Planner::readLeaf(const Plan& leaf, Flow& flow, const Request& request,
                                          bool distinct) {
  const Size& size = estimator_.size(leaf);
  if (const auto* scan = leaf.getIf<Scan>())
    return readTriples(*scan, size, flow, request, distinct);
  const auto* read = leaf.getIf<Read>();
  if (!read) return std::nullopt;
  const Source source = sources_.at(read->relation.name);
  if (Stored* const* stored = std::get_if<Stored*>(&source)) {
    // Equal values can have different bits, so only terms are sorted next to their duplicates.
    const bool allTerms = std::ranges::all_of(
        (*stored)->cells, [](CellType cell) { return cell.type != Type::Value; });
    const bool hasOnlyTermKeys = std::ranges::all_of(leaf.schema(), [&](const Column& each) {
      return each.cell.type == Type::Term || !request.given.contains(each.name);
    });
    if (distinct && (!allTerms || !hasOnlyTermKeys || (*stored)->finishedEachRound))
      return std::nullopt;
    return readStored(**stored, read->operands, size, flow, request, distinct);
  }
  Bindings row;
  for (size_t i = 0; i < read->operands.size(); ++i) {
    const Expr& cell = std::get<std::vector<Expr>>(source)[i];
    if (const auto* term = std::get_if<Term>(&read->operands[i])) {
      flow.add(Test{sameTerm(cell, constant(*term))});
    } else if (const auto* name = std::get_if<Var>(&read->operands[i])) {
      if (!row.emplace(*name, cell).second) flow.add(Test{sameTerm(cell, row.at(*name))});
    }
  }
  return row;
}

Bindings Planner::readTriples(const Scan& scan, const Size& size, Flow& flow,
                              const Request& request, bool distinct) {
  resource::Triples triples{{.inNamedGraphs = scan.graph.has_value()}};
  if (const auto* term = std::get_if<Term>(&scan.predicate)) triples.selection.predicate = *term;
  if (const auto* term = scan.graph ? std::get_if<Term>(&*scan.graph) : nullptr)
    triples.selection.graph = *term;
  if (const auto* term = std::get_if<Term>(&scan.subject)) triples.selection.subject = *term;
  if (const auto* term = std::get_if<Term>(&scan.object)) triples.selection.object = *term;

  std::vector<Position> open = {Position::Subject, Position::Object};
  if (!triples.selection.predicate) open.push_back(Position::Predicate);
  if (scan.graph && !triples.selection.graph) open.push_back(Position::Graph);
  Pattern pattern(open.size());
  const std::vector<Operand> operands = operandsOf(scan);
  for (size_t i = 0; i < open.size(); ++i)
    pattern.set(i, operands[static_cast<size_t>(open[i])], {}, request.given);

  const std::vector<uint32_t> order = pattern.bestOrder(size, request.together, {2, 3});
  for (const uint32_t column : order) triples.order.push_back(open[column]);
  const auto [index, isNew] = tripleIndexes_.try_emplace({triples.selection, triples.order});
  if (isNew) index->second = assembler_.addResource({triples, Layout(open.size(), Type::Term)});
  return lookUp(index->second, pattern, order, pattern.keyCount(), size, flow, distinct);
}

Bindings Planner::readStored(Stored& stored, const std::vector<Operand>& operands, const Size& size,
                             Flow& flow, const Request& request, bool distinct) {
  const Resource resource = {{}, assembler_.resource(stored.resource).layout};
  Pattern pattern(resource.layout.size());
  for (size_t i = 0; i < operands.size(); ++i)
    pattern.set(stored.columns[i], operands[i], stored.cells[i], request.given);

  if (assembler_.resource(stored.resource).is<resource::Weights>())
    return lookUp(stored.resource, pattern, pattern.ownOrder(), pattern.keyCount(), size, flow,
                  false);
  if (isKeyed(assembler_.resources(), stored.resource)) {
    const auto isUsed = [&](size_t column) {
      return pattern.cells[column].name || pattern.cells[column].wanted;
    };
    const bool isOfPairs =
        originalOf(assembler_.resources(), stored.resource).is<resource::Pairs>();
    const bool servesAsItIs =
        (!distinct || (isOfPairs && isUsed(0))) && (pattern.keyCount() == 0 || pattern.isKey(0));
    if (stored.finishedEachRound || servesAsItIs)
      return readGrowing(stored, pattern, size, flow, request, distinct);
    return readStored(tableOf(stored), operands, size, flow, request, distinct);
  }
  if (!distinct && (pattern.keyCount() == 0 || flow.atStart())) {
    return lookUp(stored.resource, pattern, pattern.ownOrder(), 0, size, flow, false);
  }
  const std::vector<uint32_t> order = pattern.bestOrder(size, request.together);
  if (flow.isProbe && !distinct && !loops_.empty() && stored.depth == loops_.back().depth &&
      pattern.onlyTests(order.front())) {
    const Pattern::Cell& key = pattern.cells[order.front()];
    flow.add(Lookup{
        .source = sieveOf(stored, order.front()), .keys = {*key.wanted}, .estimatedRows = 1});
    return key.name ? Bindings{{*key.name, *key.wanted}} : Bindings{};
  }
  const auto [index, isNew] = stored.copies.try_emplace(order);
  if (isNew) {
    Layout layout;
    for (const uint32_t column : order) layout.push_back(resource.layout[column]);
    index->second = assembler_.addResource({resource::Index{stored.resource, order}, layout});
    assembler_.addStep(stored.depth, Finish{index->second});
  }
  return lookUp(index->second, pattern, order, pattern.keyCount(), size, flow, distinct);
}

Bindings Planner::readGrowing(Stored& stored, const Pattern& pattern, const Size& size, Flow& flow,
                              const Request& request, bool distinct) {
  std::vector<uint32_t> order = pattern.ownOrder();
  const size_t keys = pattern.keyCount();
  if (keys == 0 || pattern.isKey(0)) {
    const bool findsRow =
        keys == order.size() && !assembler_.resource(stored.resource).is<resource::Delta>();
    return lookUp(stored.resource, pattern, order, findsRow ? keys : std::min<size_t>(keys, 1),
                  size, flow, distinct);
  }
  // Swapping keeps a term in the second column, as the marker of free slots needs.
  std::swap(order.front(), order[pattern.bestOrder(size, request.together).front()]);
  const auto [copy, isNew] = stored.copies.try_emplace(order);
  if (isNew) {
    const Layout layout = assembler_.resource(stored.resource).layout;
    copy->second = assembler_.addResource({resource::Regrouped{stored.resource, order}, layout});
    stored.finishedEachRound->push_back(copy->second);
  }
  return lookUp(copy->second, pattern, order, 1, size, flow, false);
}

Bindings Planner::lookUp(ResourceId source, const Pattern& pattern,
                         const std::vector<uint32_t>& order, size_t keys, const Size& size,
                         Flow& flow, bool distinct) {
  Lookup lookup{.source = source, .distinct = distinct};
  Bindings row;
  VarSet keyNames;
  std::vector<Expr> conditions;
  for (size_t i = 0; i < order.size(); ++i) {
    const Pattern::Cell& cell = pattern.cells[order[i]];
    if (i < keys) {
      lookup.keys.push_back(*cell.wanted);
      if (cell.name) keyNames.insert(*cell.name);
    } else if (cell.name || cell.wanted) {
      lookup.outputs.resize(i - keys);
      const Expr found = column(lookup.outputs.emplace_back(
          assembler_.addRegister(cell.name.value_or("cell"), cell.type)));
      if (cell.wanted) {
        conditions.push_back(sameTerm(found, *cell.wanted));
      } else if (!row.emplace(*cell.name, found).second) {
        conditions.push_back(sameTerm(found, row.at(*cell.name)));
      }
    }
    if (cell.name && cell.wanted) row.emplace(*cell.name, *cell.wanted);
  }
  lookup.estimatedRows = size.rowsPer(keyNames);
  if (distinct) {
    double values = 1;
    for (const auto& [name, cell] : row)
      values *= keyNames.contains(name) ? 1 : size.distinctIn(name);
    lookup.estimatedRows = std::min(lookup.estimatedRows, values);
  }
  flow.work += flow.rows * (1 + lookup.estimatedRows);
  flow.add(std::move(lookup));
  for (const Expr& condition : conditions) flow.add(Test{condition});
  return row;
}

}  // namespace trivium::plan
