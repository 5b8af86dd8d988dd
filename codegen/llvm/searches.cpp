#include "codegen/llvm/emitter.h"
#include "codegen/llvm/structures/sorted_index.h"
#include "codegen/llvm/structures/stack.h"

namespace trivium::codegen {

using namespace plan;

void PipelineEmitter::emit(const Search& op, const Next& next) {
  Set& visited = set(op.visited);
  const auto visitAll = [&](const Arm& arm) {
    emitChain(arm.chain, {[&] {
                const Row row = rowFor(op.visited, arm.results);
                op.isNarrow ? visited.insert(row, [] {}) : visited.add(row);
              }});
  };
  const auto ofLanes = [&](uint32_t rt::LanesView::* flag) {
    return op.lanes ? c_.own<rt::LanesView>(*op.lanes).get(flag) != 0 : b_.constant(false);
  };
  const Val<bool> isSolved = ofLanes(&rt::LanesView::isShared).named("isSolved");
  const bool isAnalyzed = !numbers_.empty();

  visited.clear();
  b_.when(!isSolved, [&] {
    for (const ResourceId passed : op.passed) set(passed).clear();
    visitAll(op.seed);
  });
  if (op.lanes) {
    Bitmap& listed = bitmap(op.visited);
    b_.when(isSolved, [&] {
      listed.setSize(b_.call(rt::triviumListLane, c_.frame, *op.lanes, listed.terms()));
    });
  }

  const Local<uint32_t> head = b_.local("head", b_.constant(0U));
  const Local<uint64_t> round = b_.local("round", b_.constant<uint64_t>(0));
  const Local<uint32_t> endOfRound = b_.local("endOfRound", visited.size());
  const Body noteLevel = [&] {
    if (!isAnalyzed) return;
    b_.when(!isSolved, [&] {
      b_.call(rt::triviumNoteLevel, c_.frame, numbers_.at(next.after), *round, *endOfRound - *head);
    });
  };
  noteLevel();
  if (op.count) head.set(visited.size().ifElse(isSolved, *head));
  b_.loop("search", [&](Label done) {
    b_.jumpIf(*head == visited.size(), done);
    bindAll(op.row, visited.rowAt(*head), op.visited);
    if (op.bound || isAnalyzed) {
      b_.when(*head == *endOfRound, [&] {
        round.add(1);
        endOfRound.set(visited.size());
        noteLevel();
      });
    }
    if (op.bound && op.bound->warning) {
      b_.when(*round == c_.count(op.bound->rounds),
              [&] { b_.call(rt::triviumWarn, c_.frame, *op.bound->warning); });
    }
    c_.turn(op.count ? Body([] {}) : next.emit);
    b_.when(op.bound ? *round < c_.count(op.bound->rounds) : !isSolved, [&] {
      c_.leaveIfStopped();
      if (!op.isNarrow) lookAhead(op.step, op.row.front(), visited, *head);
      visitAll(op.step);
    });
    head.add(1);
  });

  if (isAnalyzed) b_.call(rt::triviumNoteSearch, c_.frame, numbers_.at(next.after), *head);
  if (op.count) {
    const Local<uint32_t> atOnce = b_.local("atOnce", op.countsIf ? b_.constant(1U) : *head);
    if (op.countsIf) expressions_.when(*op.countsIf, [&] { atOnce.set(*head); });
    const Local<uint32_t> counted = b_.local("counted", b_.constant(0U));
    b_.loop("count", [&](Label done) {
      b_.jumpIf(*counted == *head, done);
      bindAll(op.row, visited.rowAt(*counted), op.visited);
      expressions_.bind(*op.count, (*atOnce).as<uint64_t>().as<int64_t>());
      next.emit();
      counted.add(*atOnce);
    });
  }
  if (!op.lanes) return;
  Bitmap& found = bitmap(op.visited);
  b_.when(
      ofLanes(&rt::LanesView::isSampling),
      [&] { b_.call(rt::triviumSampleSearch, c_.frame, *op.lanes, found.terms(), *head); },
      Odds::Unlikely);
  b_.when(isSolved, [&] { found.setSize(b_.constant(0U)); });  // No bit was set.
}

void PipelineEmitter::lookAhead(const Arm& step, const Register& node, Set& queue, Word head) {
  constexpr uint32_t kNodesAhead = 10;
  const auto* edges = step.chain.empty() ? nullptr : std::get_if<Lookup>(&step.chain.front());
  if (!edges || edges->keys.empty() || edges->keys.front() != ir::column(node) ||
      !c_.resource(edges->source).isSorted())
    return;
  const auto nodeAt = [&](uint32_t distance) {
    return queue.rowAt((head + distance).min(queue.size() - 1)).term(0);
  };
  SortedIndex(c_, edges->source).prefetch(nodeAt(kNodesAhead), nodeAt(2 * kNodesAhead));
}

void PipelineEmitter::emit(const Meet& op, const Next& next) {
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
    expressions_.bind(end.node, own.rowAt(*head).term(0));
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

void PipelineEmitter::emit(const Walk& op, const Next& next) {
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

}  // namespace trivium::codegen
