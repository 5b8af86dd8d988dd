#include "tests/engine/reference.h"

#include <algorithm>
#include <stdexcept>

#include "ir/analysis/loop.h"

namespace trivium::test {
namespace {

using namespace ir;

using Tuple = std::vector<Cell>;
using Relations = std::map<RelationName, std::vector<Tuple>>;

constexpr size_t kMostRows = 3000;
constexpr size_t kMostWork = 300'000;

Tuple tupleOf(const Row& row, const std::vector<Var>& columns) {
  Tuple tuple;
  for (const Var& name : columns) tuple.push_back(cellOf(row, name));
  return tuple;
}

Row with(Row row, const std::vector<Var>& columns, const Tuple& cells) {
  for (size_t i = 0; i < columns.size(); ++i) {
    if (isBound(cells[i])) row[columns[i]] = cells[i];
  }
  return row;
}

Rows matching(const std::vector<Operand>& operands, const std::vector<Tuple>& tuples) {
  Rows rows;
  for (const Tuple& tuple : tuples) {
    Row row;
    bool matches = true;
    for (size_t i = 0; i < operands.size(); ++i) {
      if (const auto* term = std::get_if<Term>(&operands[i])) matches &= tuple[i] == Cell(*term);
      const auto* name = std::get_if<Var>(&operands[i]);
      if (!name) continue;
      if (std::ranges::count(operands, operands[i]) > 1) matches &= isBound(tuple[i]);
      if (isBound(tuple[i])) matches &= row.emplace(*name, tuple[i]).first->second == tuple[i];
    }
    if (matches) rows.push_back(row);
  }
  return rows;
}

Cell reduce(const Reduction& reduction, const Rows& group) {
  Tuple inputs;
  std::set<Tuple> seen;
  for (const Row& row : group) {
    if (!reduction.distinctOn.empty() && !seen.insert(tupleOf(row, reduction.distinctOn)).second)
      continue;
    inputs.push_back(reduction.input ? cellOf(row, *reduction.input) : Term::integer(1));
  }
  if (reduction.reducer == Reducer::Sum) {
    int64_t sum = 0;
    for (const Cell& input : inputs) {
      if (!integerIn(input)) return {};
      sum += *integerIn(input);
    }
    return Term::integer(sum);
  }
  std::erase(inputs, Cell());
  if (reduction.reducer == Reducer::Count) return Term::integer(std::ssize(inputs));
  if (inputs.empty()) return {};
  if (reduction.reducer == Reducer::Min) return std::ranges::min(inputs, precedes);
  if (reduction.reducer == Reducer::Max) return std::ranges::max(inputs, precedes);
  throw std::logic_error("the reference lacks " + std::string(nameOf(reduction.reducer)));
}

struct Evaluator {
  const Data& data;
  Relations relations;
  size_t& work;

  void spend(size_t units) const {
    work += units;
    if (work > kMostWork) throw TooManyRows();
  }

  Rows of(const Plan& plan) const {
    Rows rows = std::visit(*this, plan.node());
    spend(rows.size() + 1);
    if (rows.size() > kMostRows) throw TooManyRows();
    return rows;
  }

  Evaluator knowing(const RelationName& name, const Rows& rows,
                    const std::vector<Var>& columns) const {
    Evaluator inner = *this;
    std::vector<Tuple>& tuples = inner.relations[name] = {};
    for (const Row& row : rows) tuples.push_back(tupleOf(row, columns));
    return inner;
  }

  Rows operator()(const Scan& op) const {
    std::vector<Tuple> tuples;
    for (const Quad& quad : data) {
      if (quad.graph.has_value() != op.graph.has_value()) continue;
      tuples.push_back(
          {quad.subject, quad.predicate, quad.object, quad.graph ? Cell(*quad.graph) : Cell()});
    }
    return matching({op.subject, op.predicate, op.object, op.graph.value_or(Ignored{})}, tuples);
  }
  Rows operator()(const Graphs& op) const {
    std::set<Row> rows;
    for (const Quad& quad : data) {
      if (quad.graph) rows.insert({{op.column, *quad.graph}});
    }
    return {rows.begin(), rows.end()};
  }
  Rows operator()(const Read& op) const {
    return matching(op.operands, relations.at(op.relation.name));
  }
  Rows operator()(const Values& op) const {
    Rows rows;
    for (const auto& terms : op.rows) {
      Tuple cells;
      for (const auto& term : terms) cells.push_back(term ? Cell(*term) : Cell());
      rows.push_back(with({}, op.columns, cells));
    }
    return rows;
  }
  Rows operator()(const Join& op) const {
    Rows rows = {{}};
    for (const Plan& input : op.inputs) {
      Rows longer;
      for (const Row& right : of(input)) {
        spend(rows.size());
        for (Row left : rows) {
          const auto agrees = [&](const auto& entry) {
            return left.insert(entry).first->second == entry.second;
          };
          if (std::ranges::all_of(right, agrees)) longer.push_back(left);
        }
      }
      rows = longer;
    }
    return rows;
  }
  Rows operator()(const Union& op) const {
    Rows rows;
    for (const Plan& input : op.inputs) std::ranges::copy(of(input), std::back_inserter(rows));
    return rows;
  }
  Rows operator()(const Filter& op) const {
    Rows rows = of(op.input);
    std::erase_if(rows, [&](const Row& row) { return !holds(op.condition, row); });
    return rows;
  }
  Rows operator()(const Extend& op) const {
    Rows rows = of(op.input);
    for (Row& row : rows) row = with(row, {op.column}, {evaluate(op.value, row)});
    return rows;
  }
  Rows operator()(const Project& op) const {
    Rows rows = of(op.input);
    for (Row& row : rows) row = with({}, op.columns, tupleOf(row, op.columns));
    return rows;
  }
  Rows operator()(const Distinct& op) const {
    Rows rows;
    std::set<Row> seen;
    std::ranges::copy_if(of(op.input), std::back_inserter(rows),
                         [&](const Row& row) { return seen.insert(row).second; });
    return rows;
  }
  Rows operator()(const External& /*op*/) const {
    throw std::logic_error("the reference reaches no server");
  }
  Rows operator()(const Unnest& op) const {
    Rows rows;
    for (const Row& row : of(op.input)) {
      int64_t position = 0;
      for (const Term& term : std::get<Path>(row.at(op.path)))
        rows.push_back(with(row, {op.position, op.term}, {Term::integer(++position), term}));
    }
    return rows;
  }
  Rows operator()(const Apply& op) const {
    Rows rows;
    for (const Row& row : of(op.input)) {
      const Rows found = knowing(op.row, {row}, op.passed).of(op.body);
      const std::vector<Var> overlaid = op.body.schema().names();
      if (op.kind == ApplyKind::Mark) {
        rows.push_back(with(row, {op.mark}, {Term::boolean(!found.empty())}));
      } else if (op.kind == ApplyKind::Optional && !found.empty()) {
        Row rest = row;
        for (const Var& name : overlaid) rest.erase(name);
        for (const Row& each : found) rows.push_back(with(rest, overlaid, tupleOf(each, overlaid)));
      } else if (found.empty() != (op.kind == ApplyKind::Semi)) {
        rows.push_back(row);
      }
    }
    return rows;
  }
  Rows operator()(const Aggregate& op) const {
    std::map<Tuple, Rows> groups;
    if (op.keys.empty()) groups[{}];
    for (const Row& row : of(op.input)) groups[tupleOf(row, op.keys)].push_back(row);
    Rows rows;
    for (const auto& [key, group] : groups) {
      Row& row = rows.emplace_back(with({}, op.keys, key));
      for (const Reduction& each : op.reductions)
        row = with(row, {each.output}, {reduce(each, group)});
    }
    return rows;
  }
  Rows operator()(const Order& op) const {
    Rows rows = of(op.input);
    std::ranges::sort(rows, [&](const Row& left, const Row& right) {
      for (const SortKey& key : op.keys) {
        const Cell a = cellOf(left, key.column);
        const Cell b = cellOf(right, key.column);
        if (a != b) return precedes(a, b) != key.descending;
      }
      return false;
    });
    return rows;
  }
  Rows operator()(const Slice& op) const {
    Rows rows;
    std::map<Tuple, uint64_t> counts;
    for (const Row& row : of(op.input)) {
      const uint64_t number = counts[tupleOf(row, op.per)]++;
      if (number >= op.offset && (!op.limit || number - op.offset < *op.limit)) rows.push_back(row);
    }
    return rows;
  }
  Rows operator()(const Let& op) const {
    return knowing(op.name, of(op.value), op.columns).of(op.body);
  }
  Rows operator()(const Fixpoint& op) const {
    Evaluator state = *this;
    for (const Member& member : op.members)
      add(member, of(member.seed), state.relations[member.relation.name] = {});
    for (uint64_t round = 0; !op.maxRounds || round < op.maxRounds->rounds; ++round) {
      const Evaluator before = state;
      for (const Member& member : op.members)
        add(member, before.of(member.step), state.relations[member.relation.name]);
      if (state.relations == before.relations) break;
    }
    return state.of(op.body);
  }

  Rows operator()(const Loop& op) const {
    Evaluator state = *this;
    for (const Carried& each : op.carried)
      state.relations[each.relation.name] = tuplesOf(each.initial, each.columns);
    for (uint64_t pass = 1;; ++pass) {
      const Evaluator before = state;
      const Next& next = *nextOf(op.pass);
      for (size_t i = 0; i < op.carried.size(); ++i) {
        const auto& [columns, value] = next.replacements[i];
        state.relations[op.carried[i].relation.name] =
            before.tuplesOf(endedBy(op.pass, value), columns);
      }
      const auto watchedIn = [&](const Evaluator& each) {
        const std::vector<Tuple>& tuples = each.relations.at(op.carried[*op.watched].relation.name);
        return std::set(tuples.begin(), tuples.end());
      };
      if (pass == op.maxPasses || (op.watched && watchedIn(before) == watchedIn(state)) ||
          before.of(endedBy(op.pass, next.goesOn)).empty())
        return state.of(op.body);
    }
  }
  Rows operator()(const Next& /*op*/) const { throw std::logic_error("a `next` outside a loop"); }

  std::vector<Tuple> tuplesOf(const Plan& plan, const std::vector<Var>& columns) const {
    std::vector<Tuple> tuples;
    for (const Row& row : of(plan)) tuples.push_back(tupleOf(row, columns));
    return tuples;
  }

  static void add(const Member& member, Rows rows, std::vector<Tuple>& tuples) {
    using enum Keeping::Rule;
    const auto keyOf = [&](const Tuple& tuple) {
      return Tuple(tuple.begin(), tuple.begin() + static_cast<ptrdiff_t>(member.keyColumns()));
    };
    if (member.keyed && member.keyed->rule == LeastPath)
      std::ranges::sort(rows, precedes,
                        [&](const Row& row) { return row.at(member.columns.back()); });
    std::map<Tuple, size_t> places;
    for (const Tuple& tuple : tuples) places.emplace(keyOf(tuple), places.size());
    for (const Row& row : rows) {
      const Tuple tuple = tupleOf(row, member.columns);
      const auto [place, isNew] = places.emplace(keyOf(tuple), tuples.size());
      if (isNew) tuples.push_back(tuple);
      if (!member.keyed || !member.keyed->replacesRows() || !isBound(tuple.back())) continue;
      Cell& known = tuples[place->second].back();
      if (!isBound(known) || precedes(tuple.back(), known) == (member.keyed->rule == Min))
        known = tuple.back();
    }
  }
};

}  // namespace

Rows evaluate(const Plan& plan, const Data& data) {
  size_t work = 0;
  return Evaluator{data, {}, work}.of(plan);
}

}  // namespace trivium::test
