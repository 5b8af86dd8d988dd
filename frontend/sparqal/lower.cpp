// Each assignment defines a new relation, and a loop carries those that its body assigns.

#include "frontend/sparqal/lower.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "frontend/sparql/lower/lower.h"

namespace trivium::frontend::sparqal {
namespace {

/// Something that a statement can assign.
struct Slot {
  enum class Kind {
    Table,
    SortableResult,  ///< The returned table, with the keys of its ORDER BY that are not selected.
    Graph,
    GraphIsUpdated,  ///< No columns, and a row if it is.
  };

  Kind kind;
  std::string name;  ///< For a graph, the text of its IRI.

  auto operator<=>(const Slot&) const = default;
};
using Kind = Slot::Kind;

/// For each slot that has been assigned, a plan that reads its rows.
using State = std::map<Slot, Plan>;
using CellTypes = std::map<Var, ir::CellType>;

Columns tripleColumns() { return {"s", "p", "o"}; }

/// Makes `cells` hold the rows of `plan` too. Returns whether that changed any.
bool widen(CellTypes& cells, const Plan& plan) {
  bool hasChanged = false;
  for (auto& [name, cell] : cells) {
    const ir::CellType wider = ir::commonType(cell, plan.schema().typeOf(name));
    hasChanged |= std::exchange(cell, wider) != wider;
  }
  return hasChanged;
}

/// A slot on its way round a loop.
struct Passenger {
  Slot slot;
  /// Those that the body leaves it with come first.
  Columns columns;
  size_t columnsAfterLoop;
  Plan initial;
  ir::Relation relation;

  Plan read(size_t count) const {
    std::vector<Operand> operands(columns.begin(), columns.begin() + count);
    operands.resize(columns.size(), ir::Ignored{});
    return Plan(ir::Read{relation, std::move(operands)});
  }
};

class Lowering {
 public:
  explicit Lowering(Reporter& reporter) : reporter_(reporter) {}

  ir::Query lower(const Procedure& procedure) {
    addAll(procedure.statements);
    const auto sortable = state_.find({Kind::SortableResult});
    Plan rows =
        sortable == state_.end() ? state_.at({Kind::Table, procedure.returned}) : sortable->second;
    if (!sortKeys_.empty()) rows = Plan(ir::Order{rows, sortKeys_});
    ir::Query query{enclosed(definitions_, ir::project(rows, procedure.columns))};
    for (const std::string& name : procedure.columns) query.outputs.push_back({name, name});
    return query;
  }

 private:
  void addAll(const std::vector<Statement>& statements) {
    for (const Statement& statement : statements) {
      std::visit([this](const auto& form) { add(form); }, statement.form);
    }
  }

  /// What the next query can read. It refers to `tables_`.
  sparql::Definitions known() {
    sparql::Definitions result{.tables = &tables_};
    tables_.clear();
    for (const auto& [slot, rows] : state_) {
      if (slot.kind == Kind::Table) {
        tables_.emplace(slot.name, rows);
      } else if (slot.kind == Kind::Graph) {
        result.graphs.emplace(Term::fromText(slot.name), rows.getIf<ir::Read>()->relation);
      } else if (slot.kind == Kind::GraphIsUpdated && !ir::isUnit(rows)) {
        result.pending.emplace(Term::fromText(slot.name), rows);
      }
    }
    return result;
  }

  void add(const Assignment& assignment) {
    const auto [value, keys] =
        sparql::lowerTable(assignment.select, known(), assignment.isReturned, reporter_);
    const Plan rows = define(assignment.table, value, value.schema().names(), definitions_);
    Columns selected;
    for (const sparql::Variable& each : sparql::resultVariables(assignment.select.query))
      selected.push_back(each.name);
    state_.insert_or_assign({Kind::Table, assignment.table}, ir::project(rows, selected));
    if (assignment.isReturned) sortKeys_ = keys;
    if (rows.schema().size() > selected.size())
      state_.insert_or_assign({Kind::SortableResult}, rows);
  }

  void add(const GraphUpdate& update) {
    const ir::Query triples = sparql::lower(update.construct, known(), reporter_);
    Columns columns;
    for (const ir::Output& output : triples.outputs) columns.push_back(output.column);
    const Plan rows = define("graph", triples.plan, columns, definitions_);
    state_.insert_or_assign({Kind::Graph, update.graph.text()},
                            ir::read(rows.getIf<ir::Read>()->relation, tripleColumns()));
    state_.insert_or_assign({Kind::GraphIsUpdated, update.graph.text()}, ir::unit());
  }

  void add(const Loop& loop) {
    std::vector<PlanFunction> outside = std::move(definitions_);
    const State before = state_;
    std::vector<Passenger> passengers = passengersOf(loop);
    // The types that a pass gives depend on those that it reads.
    Plan goesOn = lowerPass(loop, passengers);
    while (widenCells(loop, passengers)) {
      state_ = before;
      goesOn = lowerPass(loop, passengers);
    }
    // The pass that a loop ends with has assigned this, and no pass reads it.
    const Slot sortable{Kind::SortableResult};
    if (state_.contains(sortable) && !before.contains(sortable))
      passengers.push_back(passenger(sortable, state_.at(sortable).schema().names(), {}));

    const ir::Loop lowered = loopOf(loop, passengers, goesOn);
    definitions_ = std::move(outside);
    definitions_.emplace_back([lowered](const Plan& body) {
      ir::Loop whole = lowered;
      whole.body = body;
      return Plan(std::move(whole));
    });
    for (const Passenger& each : passengers) {
      if (each.slot.kind != Kind::GraphIsUpdated)
        state_.insert_or_assign(each.slot, each.read(each.columnsAfterLoop));
    }
  }

  static Passenger passenger(const Slot& slot, Columns columns, const std::optional<Plan>& start) {
    const size_t count = columns.size();
    // An outer loop may bring back other columns, which FIXPOINT must see.
    for (const Var& name : start ? start->schema().names() : Columns()) {
      if (std::ranges::count(columns, name) == 0) columns.push_back(name);
    }
    const std::string hint = slot.kind == Kind::Table   ? slot.name
                             : slot.kind == Kind::Graph ? "graph"
                             : slot.name.empty()        ? "result"
                                                        : "updated";
    const Plan initial = start ? ir::project(*start, columns) : Plan(ir::Values{columns});
    return {slot, std::move(columns), count, initial, {ir::freshName(hint)}};
  }

  std::vector<Passenger> passengersOf(const Loop& loop) const {
    const auto current = [&](const Slot& slot) {
      return state_.contains(slot) ? std::optional(state_.at(slot)) : std::nullopt;
    };
    std::vector<Passenger> passengers;
    passengers.reserve(loop.tables.size() + 2 * loop.graphs.size());
    for (const auto& [name, columns] : loop.tables) {
      passengers.push_back(passenger({Kind::Table, name}, columns, current({Kind::Table, name})));
    }
    for (const Term& name : loop.graphs) {
      const Slot graph{Kind::Graph, name.text()}, isUpdated{Kind::GraphIsUpdated, name.text()};
      const Plan stored(ir::Scan{Var("s"), Var("p"), Var("o"), name});
      passengers.push_back(passenger(graph, tripleColumns(), current(graph).value_or(stored)));
      const std::optional<Plan> flag = current(isUpdated);
      if (!flag || !ir::isUnit(*flag)) passengers.push_back(passenger(isUpdated, {}, flag));
    }
    return passengers;
  }

  /// Leaves the pass in `definitions_` and `state_`. Returns what has a row if another follows.
  Plan lowerPass(const Loop& loop, std::vector<Passenger>& passengers) {
    definitions_.clear();
    for (Passenger& each : passengers) {
      CellTypes& cells = cellTypes_[&loop][each.slot];
      for (const Var& name : each.columns)
        cells.try_emplace(name, each.initial.schema().typeOf(name));
      widen(cells, each.initial);
      each.relation.cells.clear();
      for (const Var& name : each.columns) each.relation.cells.push_back(cells.at(name));
      state_.insert_or_assign(each.slot, each.read(each.columns.size()));
    }
    addAll(loop.body);
    const auto* question = std::get_if<Question>(&loop.condition);
    const Plan answer =
        question ? sparql::lower(question->ask, known(), reporter_).plan : ir::unit();
    const Plan goesOn = !question || question->goesOnIfTrue
                            ? answer
                            : matching(ir::ApplyKind::Anti, ir::unit(), answer);
    readByPass_ = enclosed(definitions_, goesOn).freeRelations();
    return goesOn;
  }

  /// Returns whether the pass has read any with types that are too narrow.
  bool widenCells(const Loop& loop, const std::vector<Passenger>& passengers) {
    bool wasTooNarrow = false;
    for (const Passenger& each : passengers) {
      wasTooNarrow |= widen(cellTypes_[&loop][each.slot], state_.at(each.slot)) &&
                      readByPass_.contains(each.relation.name);
    }
    return wasTooNarrow;
  }

  static std::optional<Slot> watchedBy(const Loop& loop) {
    const auto* unchanged = std::get_if<Unchanged>(&loop.condition);
    if (!unchanged) return std::nullopt;
    if (const auto* graph = std::get_if<Term>(&unchanged->watched))
      return Slot{Kind::Graph, graph->text()};
    return Slot{Kind::Table, std::get<std::string>(unchanged->watched)};
  }

  /// All but its body. Gives the passengers their final types.
  ir::Loop loopOf(const Loop& loop, std::vector<Passenger>& passengers, const Plan& goesOn) const {
    const std::optional<Slot> watchedSlot = watchedBy(loop);
    std::optional<size_t> watched;
    std::vector<ir::Carried> carried;
    ir::Next next{.goesOn = goesOn};
    for (Passenger& each : passengers) {
      const bool isRead = readByPass_.contains(each.relation.name);
      if (each.slot.kind == Kind::GraphIsUpdated && !isRead) continue;
      if (each.slot == watchedSlot) watched = carried.size();
      const bool needsInitial =
          isRead || (each.slot == watchedSlot && !ir::isNothing(each.initial));
      if (!needsInitial) each.columns.resize(each.columnsAfterLoop);
      const Plan value = ir::project(state_.at(each.slot), each.columns);
      if (!needsInitial) each.initial = ir::nothing(value.schema());
      if (!isRead) {
        each.relation.cells.clear();
        for (const Var& name : each.columns) {
          const ir::CellType given = value.schema().typeOf(name);
          each.relation.cells.push_back(
              needsInitial ? ir::commonType(given, each.initial.schema().typeOf(name)) : given);
        }
      }
      carried.push_back({each.relation, each.columns, each.initial});
      next.replacements.push_back({each.columns, value});
    }
    std::optional<uint64_t> maxPasses;
    if (const auto* times = std::get_if<Times>(&loop.condition)) maxPasses = times->passes;
    if (watchedSlot && !watched) maxPasses = 1;  // The body does not assign it.
    return {fmt::format("line {}", loop.line),
            std::move(carried),
            maxPasses,
            watched,
            enclosed(definitions_, Plan(std::move(next))),
            ir::unit()};
  }

  Reporter& reporter_;
  /// Of the statements so far in the innermost loop, or in the procedure.
  std::vector<PlanFunction> definitions_;
  State state_;
  sparql::Tables tables_;
  ir::RelationSet readByPass_;
  std::vector<ir::SortKey> sortKeys_;
  /// An inner loop starts from the types that it needed last time. Finding them anew whenever an
  /// outer one is lowered again would take exponential time.
  std::map<const Loop*, std::map<Slot, CellTypes>> cellTypes_;
};

}  // namespace

ir::Query lower(const Procedure& procedure, Reporter& reporter) {
  return Lowering(reporter).lower(procedure);
}

}  // namespace trivium::frontend::sparqal
