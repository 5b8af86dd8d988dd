#include "codegen/llvm/emitter.h"

namespace trivium::codegen {

using namespace plan;

void PipelineEmitter::emit(const Merge& op, const Next& next) {
  const auto keysOf = [&](const Lookup& side) { return wordsOf(rowFor(side.source, side.keys)); };
  forEachCommonTerm(c_, op, {keysOf(op.sides[0]), keysOf(op.sides[1])}, [&](Word term) {
    expressions_.bind(op.output, term.as<TermId>());
    next.emit();
  });
}

}  // namespace trivium::codegen
