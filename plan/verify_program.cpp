#include <algorithm>
#include <set>

#include "plan/faults.h"
#include "plan/registers.h"
#include "plan/verify.h"

namespace trivium::plan {
namespace {

/// What the steps so far have done.
struct StepsSoFar {
  const Program& program;
  std::set<ResourceId> finished;
  std::set<ResourceId> emptied;
  std::set<uint32_t> pipelinesRun;

  const Resource& resource(ResourceId id) const {
    require(id < program.resources.size(), "a resource does not exist");
    return program.resources[id];
  }
};

/// Follows one chain. The registers that it sets end with it.
class ChainCheck {
 public:
  ChainCheck(StepsSoFar& done, ir::VarSet& live) : done_(done), live_(live) {}
  ChainCheck(const ChainCheck&) = delete;
  ChainCheck& operator=(const ChainCheck&) = delete;
  ~ChainCheck() {
    for (const Register& name : own_) live_.erase(name);
  }

  void check(const Chain& chain, const std::vector<Expr>& results = {}) {
    bool hasStopped = false;
    for (const Operator& op : chain) {
      require(!hasStopped || !isLoop(op), "a loop follows a limit");
      std::visit([&](const auto& each) { checkOperator(each, op); }, op);
      if (!std::holds_alternative<Batch>(op)) set(registersSetBy(op));
      const auto* limit = std::get_if<Limit>(&op);
      hasStopped |= limit && limit->per.empty();
    }
    requireLive(results);
  }

 private:
  template <class Registers>
  void set(const Registers& names) {
    for (const Register& name : names) {
      require(done_.program.registers.has(name), "a register has no type");
      require(live_.insert(name).second, "a register is set twice");
      own_.push_back(name);
    }
  }

  void requireLive(const std::vector<Expr>& expressions) const {
    for (const Expr& expr : expressions)
      require(std::ranges::all_of(columnsOf(expr),
                                  [&](const Register& name) { return live_.contains(name); }),
              "a register is read before it is set");
  }

  void checkArm(const Arm& arm, size_t width, const std::vector<Register>& with = {}) const {
    require(arm.results.size() == width, "an arm has the wrong number of results");
    ChainCheck inner(done_, live_);
    inner.set(with);
    inner.check(arm.chain, arm.results);
  }

  void checkLookup(const Lookup& op) const {
    requireLive(op.keys);
    const Resource& source = done_.resource(op.source);
    const auto* weights = std::get_if<resource::Weights>(&source.kind);
    const bool isAlwaysThere = source.is<resource::Triples>() || source.isGiven() ||
                               source.is<resource::Stretches>() || source.is<resource::Sizes>() ||
                               source.is<resource::Delta>() || (weights && !weights->shared);
    require(isAlwaysThere || done_.finished.contains(op.source),
            "a resource is read before it is finished");
    require(op.keys.size() + op.outputs.size() <= source.layout.size(),
            "a look-up has more columns than its source");
    require(op.keys.empty() || source.isSorted() || source.isAddressedByTerm() ||
                isKeyed(done_.program.resources, op.source),
            "a table is given keys");
    const auto* copy = std::get_if<resource::Regrouped>(&source.kind);
    require(!copy || copy->keys == op.keys.size(), "a growing index is given other keys");
    for (size_t i = 0; i < op.outputs.size(); ++i)
      require(op.outputs[i].empty() || done_.program.registers.typeOf(op.outputs[i]).type ==
                                           source.layout[op.keys.size() + i],
              "a register does not have the type of its column");
  }

  void checkSet(ResourceId id, size_t width) const {
    const Resource& set = done_.resource(id);
    require((set.is<resource::Seen>() || set.is<resource::Marks>()) && set.layout.size() == width,
            "a set does not fit its rows");
  }

  void checkDedupe(const Dedupe& op) const {
    checkSet(op.set, op.row.size());
    require(done_.emptied.contains(op.set), "a set is never emptied");
  }

  template <class Op>
  void checkOperator(const Op& op, const Operator& whole) {
    if constexpr (std::is_same_v<Op, Lookup>) {
      checkLookup(op);
    } else if constexpr (std::is_same_v<Op, Merge>) {
      for (const Merge::Side& side : op.sides) {
        checkLookup(side.terms);
        require(done_.resource(side.terms.source).isSorted(), "a merge reads unsorted rows");
      }
    } else if constexpr (std::is_same_v<Op, Measure>) {
      checkLookup(op.rows);
    } else if constexpr (requires { checkNesting(op); }) {
      checkNesting(op);
    } else {
      requireLive(expressionsOf(whole));
      if constexpr (requires { checkState(op); }) checkState(op);
    }
  }

  void checkNesting(const Weigh& op) const { checkArm(op.rows, 2); }
  void checkNesting(const Probe& op) const { ChainCheck(done_, live_).check(op.chain); }
  void checkNesting(const Aside& op) const {
    require(!op.chain.empty() && std::holds_alternative<Append>(op.chain.back()),
            "the rows of an aside go nowhere");
    ChainCheck(done_, live_).check(op.chain);
  }
  void checkNesting(const Branch& op) const {
    for (const Arm& arm : op.arms) checkArm(arm, op.outputs.size());
  }
  void checkNesting(const Fallback& op) const {
    checkArm(op.attempt, op.outputs.size());
    require(op.otherwise.size() == op.outputs.size(), "an optional part lacks a default");
    requireLive(op.otherwise);
  }
  void checkNesting(const Search& op) const {
    checkSet(op.visited, op.row.size());
    done_.emptied.insert(op.passed.begin(), op.passed.end());
    checkArm(op.seed, op.row.size());
    checkArm(op.step, op.row.size(), op.row);
    if (op.countsIf) requireLive({*op.countsIf});
  }
  void checkNesting(const Meet& op) const {
    requireLive({op.goal});
    checkArm(op.seed, 1);
    for (const Meet::End* end : {&op.forward, &op.backward}) checkArm(end->step, 1, {end->node});
  }
  void checkNesting(const Walk& op) const {
    requireLive(op.start);
    checkArm(op.step, op.row.size(), op.row);
  }
  /// Only the registers that it keeps outlive it.
  void checkNesting(const Batch& op) const {
    require(std::ranges::includes(live_, ir::VarSet(op.kept.begin(), op.kept.end())),
            "a batch keeps a register that is not set");
    live_ = {op.kept.begin(), op.kept.end()};
    checkArm(op.seed, 1);
    checkArm(op.step, 1, {op.node});
  }

  void checkState(const Compute& op) const {
    require(!op.memo ||
                (done_.resource(*op.memo).is<resource::Memo>() && columnsOf(op.value).size() == 1),
            "a memo does not fit its function");
  }
  void checkState(const Forget& op) const { done_.emptied.insert(op.set); }
  void checkState(const Dedupe& op) const { checkDedupe(op); }
  void checkState(const Limit& op) const {
    require(done_.emptied.contains(op.counter), "a limit's count is never reset");
  }
  void checkState(const Append& op) const {
    require(op.row.size() == done_.resource(op.target).layout.size(),
            "a row does not fit where it goes");
  }
  void checkState(const Fold& op) const {
    const Resource& groups = done_.resource(op.groups);
    require(groups.is<resource::Groups>() &&
                groups.layout.size() == op.keys.size() + op.contributions.size(),
            "a row does not fit its groups");
    for (const Contribution& each : op.contributions) {
      if (each.once) checkDedupe(*each.once);
    }
  }

  StepsSoFar& done_;
  ir::VarSet& live_;
  std::vector<Register> own_;
};

struct StepCheck {
  StepsSoFar& done;

  void check(const Block& block) const {
    for (const Step& step : block) std::visit(*this, step);
  }

  void operator()(const Run& step) const {
    require(step.pipeline < done.program.pipelines.size() &&
                done.pipelinesRun.insert(step.pipeline).second,
            "a pipeline does not have one step of its own");
    const auto& [chain, source, serial, heavy, work] = done.program.pipelines[step.pipeline];
    require(!chain.empty() && (std::holds_alternative<Append>(chain.back()) ||
                               std::holds_alternative<Aside>(chain.back()) ||
                               std::holds_alternative<Fold>(chain.back())),
            "a pipeline's rows go nowhere");
    require(!source || (*source < chain.size() && std::holds_alternative<Lookup>(chain[*source])),
            "threads are to share what is no look-up");
    ir::VarSet live;
    ChainCheck(done, live).check(chain);
  }
  void operator()(const Finish& step) const {
    for (const ResourceId id : tablesBehind(done.resource(step.resource))) {
      const Resource& table = done.resource(id);
      require(done.finished.contains(id) || table.isGiven() || table.is<resource::Delta>(),
              "an index is built before its table");
    }
    done.finished.insert(step.resource);
  }
  void operator()(const Reset& step) const {
    done.finished.erase(step.resource);
    done.emptied.insert(step.resource);
  }
  void operator()(const Rounds& step) const {
    done.finished.insert(step.members.begin(), step.members.end());
    check(step.body);
  }
  void operator()(const Rules& step) const {
    require(done.resource(step.resource).is<resource::Rules>(), "rules have no state");
    for (const Rules::Rule& rule : step.rules) {
      require(!rule.ways.empty(), "a rule has no way");
      for (const Block& way : rule.ways) {
        for (const Step& each : way)
          require(std::holds_alternative<Run>(each) || std::holds_alternative<Finish>(each) ||
                      std::holds_alternative<Reset>(each),
                  "a way of a rule has steps within steps");
        check(way);
      }
    }
  }
  void operator()(const Passes& step) const { check(step.body); }
  void operator()(const Once& step) const { check(step.body); }
  void operator()(const Choose& step) const {
    check(step.ifSmall);
    check(step.ifLarge);
  }
};

}  // namespace

std::optional<std::string> faultOf(const Program& program) {
  return faultIn([&] {
    StepsSoFar done{program};
    StepCheck{done}.check(program.main);
    require(done.pipelinesRun.size() == program.pipelines.size(), "a pipeline never runs");
  });
}

}  // namespace trivium::plan
