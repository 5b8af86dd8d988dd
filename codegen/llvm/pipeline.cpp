#include "codegen/llvm/pipeline.h"

#include <limits>

#include "codegen/llvm/expressions.h"
#include "codegen/llvm/lookups.h"
#include "codegen/llvm/paths.h"
#include "codegen/llvm/sinks.h"
#include "codegen/llvm/stack.h"

namespace trivium::codegen {
namespace {

using namespace plan;

/// What follows several alternatives is copied into each, up to this many operators in all.
constexpr size_t kMostCopiedOperators = 12;

/// What happens to each row that an operator hands on.
struct Next {
  Body emit;
  size_t weight = 1;
};

/// The number of the first row after those that a Limit passes.
std::optional<uint64_t> endOf(const Limit& op) {
  if (!op.limit || *op.limit > std::numeric_limits<uint64_t>::max() - op.offset)
    return std::nullopt;
  return op.offset + *op.limit;
}

class PipelineEmitter {
 public:
  PipelineEmitter(Context& c, const Pipeline& pipeline)
      : c_(c),
        b_(c.b),
        pipeline_(pipeline),
        expressions_(c),
        morsel_{b_.parameter<uint64_t>(1, "begin"), b_.parameter<uint64_t>(2, "end"),
                b_.local("extent", b_.constant<uint64_t>(pipeline.source ? 0 : 1))} {}

  void emitFunction() {
    if (!pipeline_.source) b_.jumpIf(morsel_.begin == morsel_.end, b_.exit());
    for (const Operator& op : pipeline_.chain) {
      // Another pipeline may have used up a limit that they share.
      const auto* limit = std::get_if<Limit>(&op);
      if (!limit || !limit->per.empty() || !endOf(*limit)) continue;
      b_.jumpIf(c_.own<uint64_t>(limit->counter).loadShared() >= c_.count(*endOf(*limit)),
                b_.exit());
    }
    emitChain(pipeline_.chain, {[] {}, 0});
    b_.finish(morsel_.extent);
  }

 private:
  using Deliver = std::function<void(const std::vector<Expr>& results)>;

  void emitChain(std::span<const Operator> chain, const Next& next) {
    if (chain.empty()) return next.emit();
    Next rest{[&] { emitChain(chain.subspan(1), next); }, next.weight};
    for (const Operator& op : chain.subspan(1)) rest.weight += weightOf(op);
    std::visit([&](const auto& op) { emit(op, rest); }, chain.front());
  }

  void emit(const Lookup& op, const Next& next) {
    const Layout& layout = c_.resource(op.source).layout;
    const bool isSource =
        pipeline_.source && &op == std::get_if<Lookup>(&pipeline_.chain[*pipeline_.source]);
    forEachRow(c_, op, wordsOf(expressions_.evaluate(op.keys, layout)),
               isSource ? std::optional(morsel_) : std::nullopt, [&](const StoredRow& row) {
                 for (size_t i = 0; i < op.outputs.size(); ++i) {
                   if (!op.outputs[i].empty())
                     expressions_.bind(op.outputs[i], row.cell(layout, op.keys.size() + i));
                 }
                 next.emit();
               });
  }

  void emit(const Merge& op, const Next& next) {
    const auto keysOf = [&](const Lookup& side) { return wordsOf(rowFor(side.source, side.keys)); };
    forEachCommonTerm(c_, op, {keysOf(op.sides[0]), keysOf(op.sides[1])}, [&](Word term) {
      expressions_.bind(op.output, term.as<TermId>());
      next.emit();
    });
  }

  void emit(const Test& op, const Next& next) { expressions_.when(op.condition, next.emit); }

  void emit(const Compute& op, const Next& next) {
    assign(op.output, op.value);
    next.emit();
  }

  void emit(const Spread& op, const Next& next) {
    forEachCell(b_, std::get<Path>(expressions_.evaluate(op.path, Type::Path)),
                [&](Path cell, Label /*done*/) {
                  expressions_.bind(op.position, cell.get(&rt::PathCell::length).as<int64_t>());
                  expressions_.bind(op.term, cell.get(&rt::PathCell::term));
                  next.emit();
                });
  }

  void emit(const Branch& op, const Next& next) {
    merge(op.arms.size(), op.outputs, next, [&](const Deliver& deliver) {
      for (const Arm& arm : op.arms)
        emitChain(arm.chain, {[&] { deliver(arm.results); }, next.weight});
    });
  }

  void emit(const Fallback& op, const Next& next) {
    merge(2, op.outputs, next, [&](const Deliver& deliver) {
      const Local<bool> matched = b_.local("matched", b_.constant(false));
      emitChain(op.attempt.chain, {[&] {
                                     matched.set(true);
                                     deliver(op.attempt.results);
                                   },
                                   next.weight});
      b_.when(!*matched, [&] { deliver(op.otherwise); });
    });
  }

  /// `alternatives` delivers rows in `count` places, and `next` follows each.
  void merge(size_t count, const std::vector<Register>& outputs, const Next& next,
             const std::function<void(const Deliver&)>& alternatives) {
    if (count * next.weight <= kMostCopiedOperators) {
      return alternatives([&](const std::vector<Expr>& results) {
        for (size_t i = 0; i < outputs.size(); ++i) assign(outputs[i], results[i]);
        next.emit();
      });
    }
    std::vector<CellVariable> cells;
    cells.reserve(outputs.size());
    for (const Register& output : outputs)
      cells.emplace_back(c_, expressions_.typeOf(output), output);
    const auto shared = [&] {
      for (size_t i = 0; i < outputs.size(); ++i) expressions_.bind(outputs[i], *cells[i]);
      next.emit();
      c_.leaveIfStopped();
    };
    b_.withSubroutine(shared, [&](const Body& run) {
      alternatives([&](const std::vector<Expr>& results) {
        for (size_t i = 0; i < outputs.size(); ++i)
          cells[i].set(expressions_.evaluate(results[i], expressions_.typeOf(outputs[i])));
        run();
      });
    });
  }

  void emit(const Probe& op, const Next& next) {
    const Local<bool> found = b_.local("found", b_.constant(false));
    const Label probed = b_.label("probed");
    emitChain(op.chain, {[&] {
                found.set(true);
                b_.jump(probed);
              }});
    b_.place(probed);
    if (op.keep != Probe::Keep::Always)
      return b_.when(*found == (op.keep == Probe::Keep::IfAny), next.emit);
    expressions_.bind(op.found, Boxed::computed(b_, Kind::Boolean, (*found).as<int64_t>()));
    next.emit();
  }

  void emit(const Forget& op, const Next& next) {
    set(op.set).clear();
    next.emit();
  }

  void emit(const Dedupe& op, const Next& next) {
    set(op.set).insert(rowFor(op.set, op.row), next.emit);
  }

  void emit(const Search& op, const Next& next) {
    Set& visited = set(op.visited);
    const auto visitAll = [&](const Arm& arm) {
      emitChain(arm.chain, {[&] { visited.insert(rowFor(op.visited, arm.results), [] {}); }});
    };
    visited.clear();
    visitAll(op.seed);

    const Local<uint32_t> head = b_.local("head", b_.constant(0U));
    const Local<uint64_t> round = b_.local("round", b_.constant<uint64_t>(0));
    const Local<uint32_t> endOfRound = b_.local("endOfRound", visited.size());
    b_.loop("search", [&](Label done) {
      b_.jumpIf(*head == visited.size(), done);
      c_.leaveIfStopped();
      const StoredRow row = visited.rowAt(*head);
      for (size_t i = 0; i < op.row.size(); ++i)
        expressions_.bind(op.row[i], row.cell(c_.resource(op.visited).layout, i));
      next.emit();
      if (op.maxRounds) {
        b_.when(*head == *endOfRound, [&] {
          round.add(1);
          endOfRound.set(visited.size());
        });
        b_.when(*round < c_.count(*op.maxRounds), [&] { visitAll(op.step); });
      } else {
        visitAll(op.step);
      }
      head.add(1);
    });
  }

  void emit(const Meet& op, const Next& next) {
    Set& forward = set(op.forward.visited);
    Set& backward = set(op.backward.visited);
    const Label met = b_.label("met");
    const Label after = b_.label("after");
    const auto visitAll = [&](const Arm& arm, Set& own, Set& other) {
      emitChain(arm.chain, {[&] {
                  const Row node = rowFor(op.forward.visited, arm.results);
                  own.insert(node, [&] { other.jumpIfContains(node, met); });
                }});
    };
    forward.clear();
    backward.clear();
    visitAll({{}, {op.goal}}, backward, forward);
    visitAll(op.seed, forward, backward);

    const Local<uint32_t> forwardHead = b_.local("forward", b_.constant(0U));
    const Local<uint32_t> backwardHead = b_.local("backward", b_.constant(0U));
    const auto advance = [&](const Meet::End& end, const Local<uint32_t>& head, Set& own,
                             Set& other) {
      expressions_.bind(end.node, own.rowAt(*head).word(0).as<TermId>());
      head.add(1);
      visitAll(end.step, own, other);
    };
    b_.loop("meet", [&](Label done) {
      b_.jumpIf(*forwardHead == forward.size() || *backwardHead == backward.size(), done);
      c_.leaveIfStopped();
      b_.ifElse(
          forward.size() < backward.size(),
          [&] { advance(op.forward, forwardHead, forward, backward); },
          [&] { advance(op.backward, backwardHead, backward, forward); });
    });
    b_.jump(after);
    b_.place(met);
    next.emit();
    b_.place(after);
  }

  void emit(const Walk& op, const Next& next) {
    Stack waiting(c_, op.stack);
    const Row start = rowFor(op.stack, op.start);
    waiting.push(start, start);
    b_.loop("walk", [&](Label done) {
      b_.jumpIf(waiting.isEmpty(), done);
      c_.leaveIfStopped();
      const Row row = waiting.pop();
      for (size_t i = 0; i < op.row.size(); ++i) expressions_.bind(op.row[i], row[i]);
      next.emit();
      emitChain(op.step.chain, {[&] { waiting.push(rowFor(op.stack, op.step.results), row); }, 3});
    });
  }

  void emit(const Limit& op, const Next& next) {
    const Val<uint64_t> number =
        op.per.empty() ? c_.own<uint64_t>(op.counter).fetchAndAdd(1) : countInGroup(op);
    const std::optional<uint64_t> end = endOf(op);
    const Val<bool> hasBegun = number >= c_.count(op.offset);
    b_.when(end ? hasBegun && number < c_.count(*end) : hasBegun, next.emit);
    if (!end || !op.per.empty()) return;
    b_.when(
        number + 1 >= c_.count(*end),
        [&] {
          c_.fromFrame(&rt::Frame::stop).storeShared(1);
          b_.jump(b_.exit());
        },
        Odds::Unlikely);
  }

  Val<uint64_t> countInGroup(const Limit& op) {
    const uint32_t keyWords = wordsOf(c_.resource(op.counter).layout, op.per.size());
    const auto countOf = [&](Val<uint32_t*> group) {
      return group.at(keyWords).bitsAs<uint64_t*>();
    };
    const Val<uint64_t*> count =
        countOf(HashSet(c_, op.counter).findOrAdd(rowFor(op.counter, op.per), [&](auto group) {
          countOf(group).store(0);
        }));
    const Val<uint64_t> before = count.load();
    count.store(before + 1);
    return before;
  }

  void emit(const Append& op, const Next& /*next*/) {
    if (!appender_) appender_.emplace(c_, op.target);
    appender_->append(rowFor(op.target, op.row));
  }

  void emit(const Fold& op, const Next& /*next*/) {
    if (!accumulators_) accumulators_.emplace(c_, op.groups);
    accumulators_->select(rowFor(op.groups, op.keys));
    for (uint32_t i = 0; i < op.contributions.size(); ++i) {
      const Contribution& each = op.contributions[i];
      const Body contribute = [&] {
        std::optional<Cell> input;
        if (each.input)
          input = expressions_.evaluate(*each.input,
                                        ir::typeOf(*each.input, c_.program.registers).type);
        accumulators_->add(i, input);
      };
      each.once ? emit(*each.once, {contribute}) : contribute();
    }
  }

  void assign(const Register& name, const Expr& value) {
    expressions_.bind(name, expressions_.evaluate(value, expressions_.typeOf(name)));
  }

  Row rowFor(ResourceId id, const std::vector<Expr>& cells) {
    return expressions_.evaluate(cells, c_.resource(id).layout);
  }

  Set& set(ResourceId id) {
    std::unique_ptr<Set>& known = sets_[id];
    if (!known && c_.resource(id).is<resource::Marks>()) known = std::make_unique<Bitmap>(c_, id);
    if (!known) known = std::make_unique<HashSet>(c_, id);
    return *known;
  }

  Context& c_;
  Builder& b_;
  const Pipeline& pipeline_;
  Expressions expressions_;
  Morsel morsel_;
  // These keep state in variables, so all copies of an operator must use the same one.
  std::map<ResourceId, std::unique_ptr<Set>> sets_;
  std::optional<Appender> appender_;
  std::optional<Accumulators> accumulators_;
};

}  // namespace

std::string nameOfPipeline(uint32_t number) { return "pipeline" + std::to_string(number); }

void emitPipeline(llvm::Module& module, const plan::Program& program, uint32_t number,
                  ConstantTable& constants) {
  Builder builder(module, nameOfPipeline(number), std::type_identity<rt::PipelineCode>{});
  Context context(builder, program, constants);
  PipelineEmitter(context, program.pipelines[number]).emitFunction();
}

}  // namespace trivium::codegen
