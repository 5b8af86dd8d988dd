#include "driver/why/rounds.h"

#include <fmt/core.h>

#include <bit>
#include <map>
#include <unordered_set>

#include "ir/build.h"
#include "ir/traverse.h"
#include "support/control/checkpoint.h"

namespace trivium::proofs {
namespace {

/// Some facts of each relation.
using Facts = std::vector<Rows>;

bool hasAny(const Facts& facts) {
  return std::ranges::any_of(facts, [](const Rows& rows) { return rows.count > 0; });
}

ir::Query distinctAmong(const ir::Plan& rows, const std::vector<ir::Var>& columns) {
  ir::Query query{ir::distinct(ir::project(rows, columns))};
  for (const ir::Var& name : columns) query.outputs.push_back({"cell", name});
  return query;
}

class Rounds {
 public:
  Rounds(const Theory& theory, Compiler& compiler)
      : theory_(theory), compiler_(compiler), stated_(noFacts()), unstated_(noFacts()) {}

  Heights run(size_t relation, Cells fact) && {
    const Key goal = *seen_.insert(keyOf(relation, fact)).first;
    Facts level = noFacts();
    level[relation].add(fact);
    level = unstatedAmong(level);
    for (uint32_t walked = 1; hasAny(level); ++walked) {
      level = walkBackFrom(level);
      // All flatter proofs than this lie within the levels so far.
      if (hasAny(level) && std::has_single_bit(walked) && climbsTo(goal, walked + 1))
        return std::move(heights_);
    }
    if (climbsTo(goal, UINT32_MAX)) return std::move(heights_);
    throw std::logic_error("a fact holds, and no rule concludes it");
  }

 private:
  /// A way's instances, with the columns of its conclusion and of each premise.
  struct Instances {
    ir::Plan rows;
    std::vector<ir::Var> conclusion;
    std::vector<std::vector<ir::Var>> premises;
  };

  /// A relation that a query reads. Its version changes whenever its rows do.
  struct Input {
    std::string name;
    const Rows& rows;
    size_t version;

    ir::Relation relation() const { return {name, std::vector<ir::CellType>(rows.width)}; }
  };

  Facts noFacts() const {
    Facts facts;
    for (const size_t width : theory_.widths) facts.push_back({width});
    return facts;
  }

  Instances instancesOf(const Way& way, const ir::Relation& wanted) {
    constexpr const char* kAnyWanted = "@any";
    if (!queries_.contains(&way)) queries_.emplace(&way, way.instances({kAnyWanted, wanted.cells}));
    const ir::Query& query = queries_.at(&way);
    auto output = query.outputs.begin();
    const auto next = [&](size_t width) {
      std::vector<ir::Var> columns(width);
      std::ranges::generate(columns, [&] { return (output++)->column; });
      return columns;
    };
    const auto readWanted = [&](const ir::Read& read) {
      return ir::Plan(ir::Read{wanted, read.operands});
    };
    Instances all{ir::replaceReads(query.plan, kAnyWanted, readWanted), next(wanted.cells.size())};
    for (const size_t premise : way.premises())
      all.premises.push_back(next(theory_.widths[premise]));
    return all;
  }

  /// Gives `visit` each way of this kind, with a relation in which it may conclude some of `facts`.
  template <class Visit>
  void forEachWay(Way::Kind kind, const Facts& facts, const Visit& visit) const {
    for (const Way& way : theory_.ways) {
      for (const size_t relation : way.relations) {
        if (way.kind == kind && way.mayConcludeAny(facts[relation])) visit(way, relation);
      }
    }
  }

  /// Adds the premises that are new to `found`.
  void addPremises(Way::Kind kind, const Facts& facts, Facts& found) {
    forEachWay(kind, facts, [&](const Way& way, size_t relation) {
      const std::vector<size_t> premises = way.premises();
      for (size_t at = 0; at < premises.size(); ++at) {
        const QueryAbout query = [this, &way, at](const ir::Relation& wanted) {
          const Instances all = instancesOf(way, wanted);
          return distinctAmong(all.rows, all.premises[at]);
        };
        const Rows rows = lookUpOf(way, at, query).rowsFor(facts[relation]);
        for (size_t row = 0; row < rows.count; ++row) {
          if (seen_.insert(keyOf(premises[at], rows[row])).second)
            found[premises[at]].add(rows[row]);
        }
      }
    });
  }

  LookUp& lookUpOf(const Way& way, size_t premise, const QueryAbout& query) {
    return lookUps_.try_emplace({&way, premise}, compiler_, *way.data, query).first->second;
  }

  /// Also files each as stated or not.
  Facts unstatedAmong(const Facts& facts) {
    std::unordered_set<Key> stated;
    forEachWay(Way::Kind::Stated, facts, [&](const Way& way, size_t relation) {
      const Rows rows = lookUpOf(way, 0, way.instances).rowsFor(facts[relation]);
      for (size_t row = 0; row < rows.count; ++row) stated.insert(keyOf(relation, rows[row]));
    });
    Facts rest = noFacts();
    for (size_t relation = 0; relation < facts.size(); ++relation) {
      for (size_t row = 0; row < facts[relation].count; ++row) {
        const Cells fact = facts[relation][row];
        const bool isStated = stated.contains(keyOf(relation, fact));
        (isStated ? stated_ : unstated_)[relation].add(fact);
        if (!isStated) rest[relation].add(fact);
      }
    }
    return rest;
  }

  Facts walkBackFrom(const Facts& level) {
    Facts found = noFacts();
    addPremises(Way::Kind::Rule, level, found);
    addPremises(Way::Kind::Projection, Facts(found), found);
    return unstatedAmong(found);
  }

  /// Whether the goal follows from the facts so far, within that height.
  bool climbsTo(const Key& goal, uint32_t highest) {
    heights_.clear();
    offered_.clear();
    reached_ = noFacts();
    Facts newest = noFacts();
    for (size_t relation = 0; relation < stated_.size(); ++relation)
      reach(relation, stated_[relation], 0, newest);
    for (uint32_t height = 0;; ++height) {
      if (heights_.contains(goal)) return true;
      if (height == highest || (height > 0 && !hasAny(newest))) return false;
      for (const auto& [relation, rows] : conclusions(Way::Kind::Projection, newest, height))
        reach(relation, rows, height, newest);
      const auto found = conclusions(Way::Kind::Rule, newest, height);
      newest = noFacts();
      for (const auto& [relation, rows] : found) reach(relation, rows, height + 1, newest);
    }
  }

  void reach(size_t relation, const Rows& rows, uint32_t height, Facts& newest) {
    for (size_t row = 0; row < rows.count; ++row) {
      if (!heights_.try_emplace(keyOf(relation, rows[row]), height).second) continue;
      newest[relation].add(rows[row]);
      reached_[relation].add(rows[row]);
    }
  }

  /// Of instances whose premises are all reached, and one of them in the last round.
  std::vector<std::pair<size_t, Rows>> conclusions(Way::Kind kind, const Facts& newest,
                                                   uint32_t height) {
    std::vector<std::pair<size_t, Rows>> found;
    forEachWay(kind, unstated_, [&](const Way& way, size_t relation) {
      const std::vector<size_t> premises = way.premises();
      const Input wanted{fmt::format("@unstated{}", relation), unstated_[relation], 0};
      if (premises.empty() && height == 0) found.emplace_back(relation, follow(way, {wanted}));
      for (size_t latest = 0; latest < premises.size(); ++latest) {
        std::vector inputs = {wanted};
        for (size_t at = 0; at < premises.size(); ++at) {
          const size_t read = premises[at];
          inputs.push_back(
              at == latest
                  ? Input{fmt::format("@newest{}", read), newest[read], height}
                  : Input{fmt::format("@reached{}", read), reached_[read], reached_[read].count});
        }
        if (std::ranges::all_of(inputs, [](const Input& each) { return each.rows.count > 0; }))
          found.emplace_back(relation, follow(way, inputs));
      }
    });
    return found;
  }

  /// The first input has the wanted conclusions, and each of the others what a premise may be.
  Rows follow(const Way& way, const std::vector<Input>& inputs) {
    checkpoint();
    // A plan serves as long as its inputs keep roughly their sizes.
    std::string sizes;
    for (const Input& input : inputs) {
      sizes += fmt::format("{} {} ", input.name, std::bit_width(input.rows.count) / 4);
      const auto [known, isNew] = offered_.try_emplace({way.data, input.name}, input.version);
      if (std::exchange(known->second, input.version) != input.version || isNew)
        input.rows.storeIn(*way.data, input.name);
    }
    const auto [code, isNew] = codes_.try_emplace({&way, sizes});
    if (isNew) {
      const Instances all = instancesOf(way, inputs.front().relation());
      std::vector parts = {all.rows};
      for (size_t at = 0; at < all.premises.size(); ++at)
        parts.push_back(ir::read(inputs[at + 1].relation(), all.premises[at]));
      // The wanted conclusions close a cycle in nearly any body, though they only filter its rows.
      code->second = compiler_.compile(distinctAmong(ir::join(parts), all.conclusion), *way.data,
                                       JoinMethod::Pairwise);
    }
    return compiler_.run(code->second.get(), *way.data);
  }

  const Theory& theory_;
  Compiler& compiler_;
  std::map<const Way*, ir::Query> queries_;
  std::map<std::pair<const Way*, size_t>, LookUp> lookUps_;
  std::map<std::pair<const Way*, std::string>, std::unique_ptr<codegen::CompiledProgram>> codes_;
  /// The version of each input that some data has.
  std::map<std::pair<const rt::Dataset*, std::string>, size_t> offered_;

  /// The facts within reach.
  std::unordered_set<Key> seen_;
  Facts stated_, unstated_;
  /// Those of them that have a height so far.
  Heights heights_;
  Facts reached_;
};

}  // namespace

Heights heightsByRounds(const Theory& theory, size_t relation, Cells fact, Compiler& compiler) {
  return Rounds(theory, compiler).run(relation, fact);
}

}  // namespace trivium::proofs
