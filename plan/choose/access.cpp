#include "plan/choose/access.h"

#include <algorithm>
#include <numeric>

#include "ir/build.h"
#include "ir/traverse.h"
#include "plan/choose/gathering.h"

namespace trivium::plan {

using namespace ir;
using choice::Access;

namespace {

/// What a leaf asks of each column of its source.
class Pattern {
 public:
  Pattern(const Scan& scan, const Size& size, const Request& request)
      : size_(size), request_(request) {
    TripleSelection selection{.inNamedGraphs = scan.graph.has_value()};
    const auto termIn = [](const Operand& operand) {
      const auto* term = std::get_if<Term>(&operand);
      return term ? std::optional(*term) : std::nullopt;
    };
    selection.subject = termIn(scan.subject);
    selection.predicate = termIn(scan.predicate);
    selection.object = termIn(scan.object);
    if (scan.graph) selection.graph = termIn(*scan.graph);
    const std::vector<Operand> all = operandsOf(scan);
    for (const Position position : choice::openPositions(selection))
      operands_.push_back(all[static_cast<size_t>(position)]);
    cells_.resize(operands_.size());
    source_ = std::move(selection);
  }

  Pattern(const Catalog& catalog, const Placed& placed, const std::vector<Operand>& operands,
          const Size& size, const Request& request)
      : size_(size),
        request_(request),
        source_(placed.id),
        cells_(catalog.relations()[placed.id].cells),
        operands_(cells_.size()) {
    for (size_t i = 0; i < operands.size(); ++i) operands_[placed.columns[i]] = operands[i];
  }

  size_t width() const { return cells_.size(); }
  bool isUsed(uint32_t column) const { return operands_[column] != Operand(Ignored{}); }
  bool isKey(uint32_t column) const {
    return isKnown(operands_[column], request_.given) && cells_[column].type == Type::Term;
  }
  size_t keyCount() const {
    return std::ranges::count_if(ownOrder(), [&](uint32_t column) { return isKey(column); });
  }
  size_t leadingKeys() const {
    uint32_t count = 0;
    while (count < width() && isKey(count)) ++count;
    return count;
  }
  /// Whether all that it asks is if some row has a given term in one column.
  bool onlyTests() const {
    return keyCount() == 1 &&
           std::ranges::count_if(ownOrder(), [&](uint32_t column) { return isUsed(column); }) == 1;
  }

  std::vector<uint32_t> ownOrder() const {
    std::vector<uint32_t> order(width());
    std::iota(order.begin(), order.end(), 0);
    return order;
  }

  /// Keys first, then the columns that should come together, then the others that are used. Within
  /// the first two, the column with the most values leads: it is found without a binary search, and
  /// gives threads the most to share. The predicate and the graph of triples yield to their equals.
  std::vector<uint32_t> bestOrder() const {
    std::vector<uint32_t> order = ownOrder();
    std::ranges::sort(order, {}, [&](uint32_t column) {
      const Var* name = std::get_if<Var>(&operands_[column]);
      const int group = isKey(column) ? 0 : !name ? 3 : request_.together.contains(*name) ? 1 : 2;
      const double values = group <= 1 && name && width() > 2 ? size_.distinctIn(*name) : 0;
      const bool yields = std::holds_alternative<TripleSelection>(source_) && column >= 2;
      return std::tuple(group, yields, -values, column);
    });
    return order;
  }

  /// A key may come first if it has at least `fewestTerms`.
  Indexes::Need needFor(std::vector<uint32_t> order, size_t keys, double rows,
                        double fewestTerms) const {
    Indexes::Need need{std::move(order), keys, {}, rows};
    for (const uint32_t column : std::span(need.best).first(keys)) {
      if (termsIn(column) >= fewestTerms) need.leads.insert(column);
    }
    return need;
  }
  /// A constant counts as one.
  double termsIn(uint32_t column) const {
    const Var* name = std::get_if<Var>(&operands_[column]);
    return name ? size_.distinctIn(*name) : 1;
  }
  double rows() const { return size_.rows; }
  /// Whether any order of the columns after the keys gives it the same work.
  bool usesAllOrNone() const {
    const size_t used =
        std::ranges::count_if(ownOrder(), [&](uint32_t column) { return isUsed(column); });
    return used == width() || used == keyCount();
  }

  Access through(Access::Path path, std::vector<uint32_t> order, size_t keys,
                 bool distinct = false) const {
    VarSet keyNames;
    for (const uint32_t column : std::span(order).first(keys)) {
      if (const auto* name = std::get_if<Var>(&operands_[column])) keyNames.insert(*name);
    }
    double rows = size_.rowsPer(keyNames);
    if (distinct) {
      double values = 1;
      for (const Var& name : columnsAmong(operands_))
        values *= keyNames.contains(name) ? 1 : size_.distinctIn(name);
      rows = std::min(rows, values);
    }
    if (path == Access::Path::Sieve) rows = 1;
    return {source_, operands_, path, std::move(order), keys, distinct, rows};
  }
  Access direct(size_t keys, bool distinct = false) const {
    return through(Access::Path::Direct, ownOrder(), keys, distinct);
  }
  Access sorted(bool distinct) const {
    return through(Access::Path::Sorted, bestOrder(), keyCount(), distinct);
  }
  Access gathered(Access::Path path) const {
    return path == Access::Path::Gathered ? through(path, bestOrder(), 1)
                                          : through(path, ownOrder(), 0);
  }

 private:
  const Size& size_;
  const Request& request_;
  std::variant<TripleSelection, ResourceId> source_;
  std::vector<CellType> cells_;
  std::vector<Operand> operands_;
};

/// Through an index of a relation that is still growing.
Access accessToGrowing(Chooser& chooser, const Placed& placed, const Pattern& pattern,
                       size_t keys) {
  if (choice::isOfPairs(chooser.catalog.relations(), placed.id))
    return pattern.through(Access::Path::Regrouped,
                           pattern.isKey(0) ? pattern.ownOrder() : std::vector{1U, 0U}, 1);
  // Threads share out a member's rows by their first term.
  const Indexes::Need need = pattern.needFor(pattern.bestOrder(), keys, pattern.rows(),
                                             chooser.costs.thresholds.smallRelation);
  return pattern.through(Access::Path::Regrouped, chooser.catalog.indexes.hashed(placed.id, need),
                         keys);
}

/// Of a relation whose rows are found by their first term. Nothing if it had better be sorted.
std::optional<Access> accessByKey(Chooser& chooser, const Placed& placed, const Pattern& pattern,
                                  const Site& site, bool distinct) {
  const choice::Relation& relation = chooser.catalog.relations()[placed.id];
  const auto* growing = std::get_if<resource::Growing>(&relation.storage.kind);
  const size_t identity = keyColumnsOf(pattern.width(), growing ? growing->keyed : std::nullopt);
  size_t keys = pattern.keyCount();
  if (growing && growing->replacesRows()) {
    // Its index has a set for each key, whose free slots are marked in a further term.
    const size_t terms =
        std::ranges::count(std::span(relation.cells).first(identity), Type::Term, &CellType::type);
    keys = std::min(keys, terms - 1);
  }
  const bool findsRow =
      pattern.leadingKeys() >= identity && !relation.storage.is<resource::Delta>();
  const bool needsMoreKeys = growing && keys > 1 && !findsRow && !site.opensPipeline;
  const bool hasNoRepeats = !growing && pattern.isUsed(0);
  if ((keys == 0 || pattern.isKey(0)) && !needsMoreKeys && (!distinct || hasNoRepeats)) {
    if (keys > 0 && !findsRow) chooser.catalog.indexes.direct(placed.id);
    return pattern.direct(findsRow ? identity : std::min<size_t>(keys, 1), distinct);
  }
  if (!placed.isGrowing) return std::nullopt;
  return accessToGrowing(chooser, placed, pattern, keys);
}

Access accessToSorted(Chooser& chooser, const Placed& placed, const Pattern& pattern,
                      const Request& request, bool distinct) {
  Access access = pattern.sorted(distinct);
  const double fewestTerms =
      pattern.termsIn(access.order.front()) / chooser.costs.ratios.coarserLead;
  Indexes::Need need = pattern.needFor(
      access.order, access.keys, chooser.catalog.relations()[placed.id].expectedRows, fewestTerms);
  if (distinct || request.site.opensPipeline || !request.together.empty() ||
      !pattern.usesAllOrNone())
    need.leads.clear();
  access.order = chooser.catalog.indexes.sorted(placed.id, need);
  return access;
}

Access accessTo(Chooser& chooser, const Placed& placed, const Pattern& pattern,
                const Request& request, bool distinct) {
  const Catalog& catalog = chooser.catalog;
  const Site& site = request.site;
  const choice::Relations& relations = catalog.relations();
  if (relations[placed.id].storage.is<resource::Weights>())
    return pattern.direct(pattern.keyCount());
  if (choice::isKeyed(relations, placed.id)) {
    if (auto access = accessByKey(chooser, placed, pattern, site, distinct))
      return *std::move(access);
  }
  // One call reads the rows sooner than it could sort them.
  if (!distinct && (pattern.keyCount() == 0 || site.opensPipeline)) return pattern.direct(0);
  const bool changesEachPass = !catalog.loops.empty() && placed.depth == catalog.loops.back().depth;
  if (!distinct && !site.duplicatesMatter && changesEachPass && pattern.onlyTests() &&
      !choice::isKeyed(relations, placed.id))
    return pattern.through(Access::Path::Sieve, pattern.bestOrder(), 1);
  return accessToSorted(chooser, placed, pattern, request, distinct);
}

Decision readOperands(Chooser& chooser, const Placed& placed, const std::vector<Operand>& operands,
                      const Size& size, const Request& request, bool distinct = false) {
  const Pattern pattern(chooser.catalog, placed, operands, size, request);
  return chooser.decide(accessTo(chooser, placed, pattern, request, distinct), request);
}

Decision readValues(Chooser& chooser, const Plan& plan, const Request& request) {
  const Values& op = *plan.getIf<Values>();
  if (op.rows.size() <= 1) return chooser.decide(choice::Constants{op}, request);
  resource::Constants constants;
  for (const auto& cells : op.rows) {
    constants.cells.insert(constants.cells.end(), cells.begin(), cells.end());
    if (cells.empty()) constants.cells.emplace_back();
  }
  std::vector<CellType> cells = cellTypesOf(plan, op.columns);
  if (cells.empty()) cells = {{Type::Term, true}};
  const Placed table = chooser.catalog.declare(std::move(constants), cells, 0, op.rows.size());
  return readPlaced(chooser, table, plan, request);
}

Decision readLeaf(Chooser& chooser, const Plan& leaf, const Request& request, bool distinct) {
  const Size& size = chooser.size(leaf);
  if (const auto* scan = leaf.getIf<Scan>()) {
    const Pattern pattern(*scan, size, request);
    const auto path = distinct ? std::nullopt : gatheringOf(chooser, leaf, request);
    return chooser.decide(path ? pattern.gathered(*path) : pattern.sorted(distinct), request);
  }
  const auto& [relation, operands, origin] = *leaf.getIf<Read>();
  if (const Placed* placed = chooser.catalog.placeOf(relation.name))
    return readOperands(chooser, *placed, operands, size, request, distinct);
  return chooser.decide(choice::CurrentRow{{chooser.catalog.rowNamed(relation.name), operands}},
                        request);
}

}  // namespace

Decision chooseLeaf(Chooser& chooser, const Plan& plan, const Request& request) {
  if (plan.getIf<Values>()) return readValues(chooser, plan, request);
  if (!plan.getIf<Graphs>()) return readLeaf(chooser, plan, request, false);
  const Placed names =
      chooser.catalog.declare(resource::GraphNames{}, {{}}, 0, chooser.size(plan).rows);
  return readPlaced(chooser, names, plan, request);
}

Decision readPlaced(Chooser& chooser, const Placed& placed, const Plan& plan,
                    const Request& request) {
  const std::vector<Var> columns = plan.schema().names();
  return readOperands(chooser, placed, {columns.begin(), columns.end()}, chooser.size(plan),
                      request);
}

std::optional<Decision> readDistinct(Chooser& chooser, const Plan& plan, const Request& request) {
  const auto* read = plan.getIf<Read>();
  if (!read && !plan.getIf<Scan>()) return std::nullopt;
  Request together = request;
  together.together = plan.schema().nameSet();
  if (gatheringOf(chooser, plan, together)) return std::nullopt;
  if (const Placed* placed = read ? chooser.catalog.placeOf(read->relation.name) : nullptr) {
    // Equal values can have different bits, so only terms are sorted next to their duplicates.
    const std::vector<CellType>& cells = chooser.catalog.relations()[placed->id].cells;
    const auto isValue = [&](uint32_t column) { return cells[column].type == Type::Value; };
    const auto isTerm = [&](const Var& name) {
      return plan.schema().typeOf(name).type == Type::Term;
    };
    if (placed->isGrowing || std::ranges::any_of(placed->columns, isValue) ||
        !std::ranges::all_of(request.given, isTerm))
      return std::nullopt;
  }
  return readLeaf(chooser, plan, request, true);
}

bool isGrowing(const Catalog& catalog, const Plan& plan) {
  const auto* read = plan.getIf<Read>();
  const Placed* placed = read ? catalog.placeOf(read->relation.name) : nullptr;
  return placed && placed->isGrowing;
}

bool isSortable(Chooser& chooser, const Plan& plan) {
  if (plan.getIf<Scan>()) return true;
  const auto* read = plan.getIf<Read>();
  const Placed* placed = read ? chooser.catalog.placeOf(read->relation.name) : nullptr;
  if (!placed || placed->isGrowing || chooser.estimator.reads(plan, Role::Delta)) return false;
  const std::vector<CellType>& cells = chooser.catalog.relations()[placed->id].cells;
  const auto isTerm = [](CellType cell) { return cell.type == Type::Term; };
  return std::ranges::all_of(placed->columns, [&](uint32_t at) { return isTerm(cells[at]); }) &&
         std::ranges::all_of(read->relation.cells, isTerm);
}

Access rangeOf(Chooser& chooser, const Plan& leaf, const Schema& row, const VarSet& next) {
  Request request{.together = next};
  for (const Column& each : leaf.schema()) {
    if (row.has(each.name)) request.given.insert(each.name);
  }
  VarSet used = request.given;
  used.insert(next.begin(), next.end());
  const Plan narrow = ignoringAllBut(leaf, used);
  const Size& size = chooser.size(narrow);
  if (const auto* scan = narrow.getIf<Scan>()) return Pattern(*scan, size, request).sorted(true);
  const auto& [relation, operands, origin] = *narrow.getIf<Read>();
  const Placed& placed = *chooser.catalog.placeOf(relation.name);
  return Pattern(chooser.catalog, placed, operands, size, request).sorted(true);
}

}  // namespace trivium::plan
