#include "codegen/llvm/emitter.h"

namespace trivium::codegen {

using namespace plan;
using rt::LanesView;
using rt::RowBuffer;

namespace {

/// Returns room for `count` words or terms in one of the buffers of the lanes.
template <class T>
Val<T*> claim(Context& c, ResourceId lanes, rt::Buffer<T> LanesView::* which, uint32_t count) {
  using Buffer = rt::Buffer<T>;
  const Val<Buffer*> buffer = c.own<LanesView>(lanes).field(which);
  c.b.when(
      buffer.get(&Buffer::cursor) == buffer.get(&Buffer::limit),
      [&] {
        c.b.call(std::is_same_v<T, TermId> ? rt::triviumMakeRoomForSteps : rt::triviumMakeRoom,
                 c.frame, lanes);
      },
      Odds::Unlikely);
  const Val<T*> room = buffer.get(&Buffer::cursor);
  buffer.field(&Buffer::cursor).store(room.at(count));
  return room;
}

Val<uint32_t*> waitingRow(Context& c, ResourceId lanes, Word number) {
  return c.own<LanesView>(lanes)
      .get(&LanesView::firstWaiting)
      .at(number, wordsOf(c.resource(lanes).layout));
}

}  // namespace

void PipelineEmitter::emit(const Batch& op, const Next& next) {
  const Val<LanesView*> lanes = c_.own<LanesView>(op.lanes);
  b_.atEntry([&] {
    lanes.field(&LanesView::waiting)
        .field(&RowBuffer::cursor)
        .store(lanes.get(&LanesView::firstWaiting));
  });
  std::vector<Expr> cells;
  cells.reserve(op.kept.size());
  for (const Register& name : op.kept) cells.push_back(ir::column(name));
  const Row row = rowFor(op.lanes, cells);
  storeRow(claim(c_, op.lanes, &LanesView::waiting, wordsOf(c_.resource(op.lanes).layout)), row);
  next.emit();
}

void PipelineEmitter::handOnBatches(const Batch& op, const Next& next) {
  const Val<LanesView*> lanes = c_.own<LanesView>(op.lanes);
  const Val<uint32_t*> endOfRows = lanes.field(&LanesView::waiting).get(&RowBuffer::cursor);
  const Local<uint32_t> row = b_.local("row", b_.constant(0U));
  const Local<uint32_t> endOfBatch = b_.local("endOfBatch", b_.constant(0U));
  b_.loop("waiting", [&](Label done) {
    const Val<uint32_t*> words = waitingRow(c_, op.lanes, *row);
    b_.jumpIf(words == endOfRows, done);
    c_.leaveIfStopped();
    b_.when(
        *row == *endOfBatch,
        [&] {
          endOfBatch.set(b_.call(rt::triviumStartBatch, c_.frame, op.lanes, *row));
          b_.when(lanes.get(&LanesView::isExploring) != 0,
                  [&] { solveBatch(op, *row, *endOfBatch); });
        },
        Odds::Unlikely);
    lanes.field(&LanesView::row).store(*row);
    bindAll(op.kept, StoredRow(words), op.lanes);
    next.emit();
    row.add(1);
  });
}

void PipelineEmitter::solveBatch(const Batch& op, Word begin, Word end) {
  const Val<LanesView*> lanes = c_.own<LanesView>(op.lanes);
  Bitmap& explored = bitmap(op.explored);
  const auto record = [&](Val<TermId> term) {
    claim(c_, op.lanes, &LanesView::found, 1).store(term);
  };
  const auto recordAll = [&](const Arm& arm) {
    emitChain(arm.chain, {[&] {
                            const Row term = rowFor(op.explored, arm.results);
                            // With a branch, the processor knows where the next term goes before
                            // this one has arrived.
                            explored.insert(term, [] {});
                            record(termIn(term.front()));
                          },
                          3});
    record(b_.constant(rt::kEndOfTerms));
    c_.leaveIfStopped();
  };

  b_.when(lanes.get(&LanesView::startsAfresh) != 0, [&] { explored.clear(); });
  const Local<uint32_t> head = b_.local("head", explored.size());
  b_.forRange("lane", begin, end, [&](Word number) {
    bindAll(op.kept, StoredRow(waitingRow(c_, op.lanes, number)), op.lanes);
    recordAll(op.seed);
  });
  // All rows of a batch agree on what the step reads.
  bindAll(op.kept, StoredRow(waitingRow(c_, op.lanes, begin)), op.lanes);
  b_.loop("explore", [&](Label done) {
    b_.when(
        *head == explored.size().min(lanes.get(&LanesView::pauseAt)),
        [&] {
          explored.lend([&] {
            head.set(b_.call(rt::triviumGoOnExploring, c_.frame, op.lanes, op.explored));
          });
        },
        Odds::Unlikely);
    // The runtime also gives up if the record grows too large.
    b_.jumpIf(lanes.get(&LanesView::isExploring) == 0, done, Odds::Unlikely);
    lookAhead(op.step, op.node, explored, *head);
    const Val<TermId> node = explored.rowAt(*head).term(0);
    head.add(1);
    record(node);
    expressions_.bind(op.node, node);
    recordAll(op.step);
  });
}

}  // namespace trivium::codegen
