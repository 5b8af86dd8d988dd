#include "codegen/llvm/pipeline.h"

#include <algorithm>
#include <limits>

#include "codegen/llvm/emitter.h"
#include "codegen/llvm/scalars/paths.h"

namespace trivium::codegen {

using namespace plan;
using Life = Expressions::Life;

namespace {

/// What follows several alternatives is copied into each, up to this many operators in all.
constexpr size_t kMostCopiedOperators = 12;
/// In alternatives times outputs.
constexpr size_t kMostCellsSetByAll = 4096;
constexpr uint32_t kMostPrefetchedLists = 64;

/// The number of the first row after those that a Limit passes.
std::optional<uint64_t> endOf(const Limit& op) {
  if (!op.limit || *op.limit > std::numeric_limits<uint64_t>::max() - op.offset)
    return std::nullopt;
  return op.offset + *op.limit;
}

}  // namespace

PipelineEmitter::PipelineEmitter(Context& c, const Pipeline& pipeline,
                                 const OperatorNumbers& numbers)
    : c_(c),
      b_(c.b),
      pipeline_(pipeline),
      expressions_(c),
      morsel_{b_.parameter<uint64_t>(1, "begin"), b_.parameter<uint64_t>(2, "end"),
              b_.local("extent", b_.constant<uint64_t>(pipeline.source ? 0 : 1))},
      numbers_(numbers) {}

void PipelineEmitter::emitFunction() {
  if (!pipeline_.source) b_.jumpIf(morsel_.begin == morsel_.end, b_.exit());
  for (const Operator& op : pipeline_.chain) {
    // Another pipeline may have used up a limit that they share.
    const auto* limit = std::get_if<Limit>(&op);
    if (!limit || !limit->per.empty() || !endOf(*limit)) continue;
    b_.jumpIf(c_.own<uint64_t>(limit->counter).loadShared() >= c_.count(*endOf(*limit)), b_.exit());
  }
  const std::span<const Operator> chain = pipeline_.chain;
  const auto batch = std::ranges::find_if(
      chain, [](const Operator& op) { return std::holds_alternative<Batch>(op); });
  const Next nothing{[] {}, 0};
  if (batch == chain.end()) {
    emitChain(chain, nothing);
  } else {
    emitChain({chain.begin(), batch + 1}, nothing);
    noteAtWork(&*batch);
    handOnBatches(std::get<Batch>(*batch), {[&] {
                    emitChain({batch + 1, chain.end()}, nothing);
                    noteAtWork(&*batch);
                  }});
  }
  b_.atExit([&] { noteAtWork(nullptr); });
  b_.finish(morsel_.extent);
}

void PipelineEmitter::emitChain(std::span<const Operator> chain, const Next& next) {
  if (chain.empty()) return next.emit();
  Next rest{[&] {
              tally(chain.front());
              emitChain(chain.subspan(1), next);
              noteAtWork(&chain.front());
            },
            next.weight, &chain.front()};
  for (const Operator& op : chain.subspan(1)) rest.weight += weightOf(op);
  noteAtWork(&chain.front());
  anticipate(chain);
  std::visit([&](const auto& op) { emit(op, rest); }, chain.front());
}

void PipelineEmitter::anticipate(std::span<const Operator> chain) {
  const auto* keys = std::get_if<Lookup>(&chain.front());
  const auto loop = std::ranges::find_if(chain.subspan(1), isLoop);
  const auto* later = loop == chain.end() ? nullptr : std::get_if<Lookup>(&*loop);
  if (!keys || keys->keys.empty() || keys->outputs.empty() || !later || later->keys.empty() ||
      later->keys.front() != ir::column(keys->outputs.front()) ||
      !originalOf(c_.program.resources, later->source).is<resource::Pairs>() ||
      (pipeline_.source && &chain.front() == &pipeline_.chain[*pipeline_.source]))
    return;
  const Layout& layout = c_.resource(keys->source).layout;
  // Its turns do not wait for each other, so their cache misses overlap.
  const Label enough = b_.label("prefetched");
  const Local<uint32_t> left = b_.local("left", b_.constant(kMostPrefetchedLists));
  forEachRow(c_, *keys, rowFor(keys->source, keys->keys), std::nullopt, [&](const StoredRow& row) {
    prefetchList(c_, later->source, termIn(row.cell(layout, keys->keys.size())));
    left.set(*left - 1);
    b_.jumpIf(*left == 0, enough);
  });
  b_.place(enough);
}

void PipelineEmitter::tally(const Operator& op) {
  if (numbers_.empty()) return;
  const Val<uint64_t*> rows = c_.fromFrame(&rt::Frame::tallies).at(numbers_.at(&op));
  rows.store(rows.load() + 1);
}

void PipelineEmitter::noteAtWork(const Operator* op) {
  if (numbers_.empty()) return;
  c_.frame.field(&rt::Frame::atWork).storeShared(op ? numbers_.at(op) : rt::kNoOperator);
}

void PipelineEmitter::emit(const Lookup& op, const Next& next) {
  const Layout& layout = c_.resource(op.source).layout;
  const bool isSource =
      pipeline_.source && &op == std::get_if<Lookup>(&pipeline_.chain[*pipeline_.source]);
  forEachRow(c_, op, expressions_.evaluate(op.keys, layout),
             isSource ? std::optional(morsel_) : std::nullopt, [&](const StoredRow& row) {
               for (size_t i = 0; i < op.outputs.size(); ++i) {
                 if (op.outputs[i].empty()) continue;
                 Cell cell = row.cell(layout, op.keys.size() + i);
                 if (auto* value = std::get_if<Boxed>(&cell)) value->isStored = true;
                 expressions_.bind(op.outputs[i], cell);
               }
               next.emit();
             });
}

void PipelineEmitter::emit(const Test& op, const Next& next) {
  expressions_.when(op.condition, next.emit);
}

void PipelineEmitter::emit(const Compute& op, const Next& next) {
  if (op.memo) {
    expressions_.bind(op.output, expressions_.recall(op.value, *op.memo));
  } else {
    assign(op.output, op.value);
  }
  next.emit();
}

void PipelineEmitter::emit(const Spread& op, const Next& next) {
  forEachCell(b_, std::get<Path>(expressions_.evaluate(op.path, Type::Path)),
              [&](Path cell, Label /*done*/) {
                expressions_.bind(op.position, cell.get(&rt::PathCell::length).as<int64_t>());
                expressions_.bind(op.term, cell.get(&rt::PathCell::term));
                next.emit();
              });
}

void PipelineEmitter::emit(const Invoke& op, const Next& next) {
  const Layout& layout = c_.resource(op.source).layout;
  Layout types(op.arguments.size(), Type::Term);
  if (const auto* ranges = std::get_if<resource::Ranges>(&c_.resource(op.source).kind))
    std::fill(types.begin() + ranges->keys, types.end(), Type::Value);
  const Val<TermId*> arguments = b_.stackMemory<TermId>(trivium::wordsOf(types) + 1);
  storeRow(arguments.bitsAs<uint32_t*>(), expressions_.evaluate(op.arguments, types, Life::Row));
  const Val<rt::RowSpan*> answer = b_.stackMemory<rt::RowSpan>();
  b_.call(rt::triviumInvoke, c_.frame, op.source, arguments, answer);
  const Val<const uint32_t*> words = answer.get(&rt::RowSpan::words);
  b_.forRange(
      "answer", b_.constant<uint64_t>(0), answer.get(&rt::RowSpan::count), [&](Val<uint64_t> row) {
        c_.turn([&] {
          bindAll(op.outputs, StoredRow(words.at(row, trivium::wordsOf(layout))), op.source);
          next.emit();
        });
      });
}

void PipelineEmitter::emit(const Branch& op, const Next& next) {
  merge(op.arms.size(), op.outputs, next, [&](const Deliver& deliver) {
    for (const Arm& arm : op.arms)
      emitChain(arm.chain, {[&] { deliver(arm.results); }, next.weight});
  });
}

void PipelineEmitter::emit(const Fallback& op, const Next& next) {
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

void PipelineEmitter::merge(size_t count, const std::vector<Register>& outputs, const Next& next,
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
  const auto setCell = [&](size_t i, const Expr& value) {
    cells[i].set(expressions_.evaluate(value, expressions_.typeOf(outputs[i]), Life::Row));
  };
  // With very many cells, those that may be unbound are so between rows, and an alternative sets
  // only its own. Otherwise arms with a variable each would take code for every pair.
  std::vector<bool> restsUnbound(outputs.size());
  for (size_t i = 0; i < outputs.size(); ++i) {
    const ir::CellType cell = c_.program.registers.typeOf(outputs[i]);
    restsUnbound[i] = count * outputs.size() > kMostCellsSetByAll && cell.nullable &&
                      (cell.type == Type::Term || cell.type == Type::Value);
    if (restsUnbound[i]) setCell(i, ir::unbound());
  }
  b_.withSubroutine(shared, [&](const Body& run) {
    alternatives([&](const std::vector<Expr>& results) {
      for (size_t i = 0; i < outputs.size(); ++i) {
        if (!restsUnbound[i] || !isUnbound(results[i])) setCell(i, results[i]);
      }
      run();
      for (size_t i = 0; i < outputs.size(); ++i) {
        if (restsUnbound[i] && !isUnbound(results[i])) setCell(i, ir::unbound());
      }
    });
  });
}

void PipelineEmitter::emit(const Probe& op, const Next& next) {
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

void PipelineEmitter::emit(const Aside& op, const Next& next) {
  emitChain(op.chain, {[] {}, 0});
  next.emit();
}

void PipelineEmitter::emit(const Forget& op, const Next& next) {
  set(op.set).clear();
  next.emit();
}

void PipelineEmitter::emit(const Dedupe& op, const Next& next) {
  set(op.set).insert(rowFor(op.set, op.row), next.emit);
}

void PipelineEmitter::emit(const Limit& op, const Next& next) {
  const Val<uint64_t> number = op.per.empty() ? countRow(op) : countInGroup(op);
  const Val<uint64_t> first = op.counts ? c_.count(op.counts->offset) : c_.count(op.offset);
  std::optional<Val<uint64_t>> end;
  if (op.counts) end = first + c_.count(op.counts->limit);
  if (const std::optional<uint64_t> known = endOf(op)) end = c_.count(*known);
  b_.when(end ? number >= first && number < *end : number >= first, next.emit);
  if (!end || !op.per.empty()) return;
  b_.when(
      number + 1 >= *end,
      [&] {
        c_.fromFrame(&rt::Frame::stop).storeShared(1);
        b_.jump(b_.exit());
      },
      Odds::Unlikely);
}

Val<uint64_t> PipelineEmitter::countRow(const Limit& op) {
  const Val<uint64_t*> count = c_.own<uint64_t>(op.counter);
  if (!pipeline_.serial) return count.fetchAndAdd(1);
  const Val<uint64_t> before = count.load();
  count.store(before + 1);
  return before;
}

Val<uint64_t> PipelineEmitter::countInGroup(const Limit& op) {
  const uint32_t keyWords = wordsOf(c_.resource(op.counter).layout, op.per.size());
  const auto countOf = [&](Val<uint32_t*> group) { return group.at(keyWords).bitsAs<uint64_t*>(); };
  const Val<uint64_t*> count =
      countOf(HashSet(c_, op.counter).findOrAdd(rowFor(op.counter, op.per), [&](auto group) {
        countOf(group).store(0);
      }));
  const Val<uint64_t> before = count.load();
  count.store(before + 1);
  return before;
}

void PipelineEmitter::emit(const Unite& op, const Next& next) {
  const Row keys = rowFor(op.target, {op.key, op.sourceKey});
  proposerFor(op.target).unite(termIn(keys[0]), op.source, termIn(keys[1]), next.emit);
}

void PipelineEmitter::emit(const Append& op, const Next& next) {
  if (c_.resource(op.target).isAddressedByTerm()) {
    addByTerm(op.target, op.row);
    return next.emit();
  }
  const Resource& target = c_.resource(op.target);
  const Row row = expressions_.evaluate(op.row, target.layout,
                                        Appender::keepsTexts(target) ? Life::Row : Life::Query);
  if (c_.resource(op.target).is<resource::Pairs>()) {
    proposerFor(op.target).propose(termIn(row.front()), termIn(row.back()));
  } else if (c_.resource(op.target).is<resource::Frontier>()) {
    set(op.target).add(row);
  } else {
    appenders_.try_emplace(op.target, c_, op.target).first->second.append(row);
  }
  next.emit();
}

void PipelineEmitter::emit(const Fold& op, const Next& next) {
  next.emit();
  if (!accumulators_) accumulators_.emplace(c_, op.groups);
  accumulators_->select(expressions_.evaluate(op.keys, c_.resource(op.groups).layout, Life::Row));
  for (uint32_t i = 0; i < op.contributions.size(); ++i) {
    if (op.rows) {
      accumulators_->addRows(
          i, std::get<Val<int64_t>>(expressions_.evaluate(*op.rows, Type::Integer)));
      continue;
    }
    const Contribution& each = op.contributions[i];
    const Body contribute = [&] {
      if (!each.input) return accumulators_->add(i, std::nullopt, {});
      const Cell input = expressions_.evaluate(
          *each.input, ir::typeOf(*each.input, c_.program.registers).type, Life::Row);
      accumulators_->add(i, input, familiesOf(*each.input, c_.program));
    };
    each.once ? emit(*each.once, {contribute}) : contribute();
  }
}

void PipelineEmitter::assign(const Register& name, const Expr& value) {
  expressions_.bind(name, expressions_.evaluate(value, expressions_.typeOf(name), Life::Row));
}

Row PipelineEmitter::rowFor(ResourceId id, const std::vector<Expr>& cells) {
  return expressions_.evaluate(cells, c_.resource(id).layout);
}

Set& PipelineEmitter::set(ResourceId id) {
  std::unique_ptr<Set>& known = sets_[id];
  if (!known && (c_.resource(id).is<resource::Marks>() || c_.resource(id).is<resource::Frontier>()))
    known = std::make_unique<Bitmap>(c_, id);
  if (!known) known = std::make_unique<HashSet>(c_, id);
  return *known;
}

PairProposer& PipelineEmitter::proposerFor(ResourceId target) {
  return proposers_.try_emplace(target, c_, target).first->second;
}

void PipelineEmitter::bindAll(const std::vector<Register>& registers, const StoredRow& row,
                              ResourceId id) {
  for (size_t i = 0; i < registers.size(); ++i) {
    if (!registers[i].empty()) expressions_.bind(registers[i], row.cell(c_.resource(id).layout, i));
  }
}

std::string nameOfPipeline(uint32_t number) { return "pipeline" + std::to_string(number); }

void emitPipelines(llvm::Module& module, const plan::Program& program,
                   std::span<const uint32_t> numbers, ConstantTable& constants) {
  const OperatorNumbers operators =
      program.isAnalyzed ? numberOperators(program) : OperatorNumbers();
  for (const uint32_t number : numbers) {
    Builder builder(module, nameOfPipeline(number), std::type_identity<rt::PipelineCode>{});
    Context context(builder, program, constants);
    PipelineEmitter(context, program.pipelines[number], operators).emitFunction();
  }
}

}  // namespace trivium::codegen
