#include "codegen/llvm/builder/builder.h"

#include <stdexcept>

#include "runtime/exec/interface.h"

namespace trivium::codegen {

Builder::Builder(llvm::Module& module, std::string_view name, Scalar result,
                 std::span<const Scalar> parameters)
    : code_(module, name, result, parameters),
      prologue_(code_.currentBlock()),
      start_(label("start")),
      exit_(label("exit")) {
  code_.moveTo(start_.block_);
}

std::string_view Builder::nameOfEntryPoint(void* address) {
  for (const rt::EntryPoint& entry : rt::entryPoints()) {
    if (entry.address == address) return entry.name;
  }
  throw std::logic_error("generated code calls a function that the runtime does not offer");
}

void Builder::place(Label label) {
  jump(label);
  code_.moveTo(label.block_);
}

void Builder::branch(Val<bool> condition, Label yes, Label no, Odds odds) {
  code_.branch(condition.raw(), yes.block_, no.block_, odds);
}

void Builder::jumpIf(Val<bool> condition, Label target, Odds odds) {
  const Label otherwise = label("on");
  branch(condition, target, otherwise, odds);
  place(otherwise);
}

void Builder::when(Val<bool> condition, const Body& body, Odds odds) {
  const Label then = label("then");
  const Label after = label("after");
  branch(condition, then, after, odds);
  place(then);
  body();
  place(after);
}

void Builder::ifElse(Val<bool> condition, const Body& yes, const Body& no, Odds odds) {
  const Label after = label("after");
  when(
      condition,
      [&] {
        yes();
        jump(after);
      },
      odds);
  no();
  place(after);
}

void Builder::loop(std::string_view name, const std::function<void(Label done)>& body) {
  const Label again = label(std::string(name) + ".loop");
  const Label done = label(std::string(name) + ".done");
  place(again);
  body(done);
  jump(again);
  place(done);
}

void Builder::withSubroutine(const Body& routine,
                             const std::function<void(const Body& run)>& user) {
  const Label start = label("routine");
  const Label after = label("after");
  const Local<uint32_t> caller = local<uint32_t>("caller");
  std::vector<Instructions::Block> resumptions;
  user([&] {
    caller.set(resumptions.size());
    jump(start);
    const Label resume = label("resume");
    resumptions.push_back(resume.block_);
    ++resumptions_;
    place(resume);
  });
  jump(after);
  place(start);
  if (!resumptions.empty()) {
    routine();
    code_.jumpByNumber((*caller).raw(), resumptions);
  }
  place(after);
}

void Builder::atEntry(const Body& body) {
  if (!prologue_) return body();
  Instructions::Block interrupted = code_.currentBlock();
  code_.resume(std::exchange(prologue_, nullptr));
  body();
  prologue_ = code_.currentBlock();
  code_.resume(interrupted);
}

void Builder::finish() {
  emitEpilogue();
  leave(nullptr);
}

void Builder::emitEpilogue() {
  place(exit_);
  for (const Body& body : epilogue_) body();
}

void Builder::leave(Instructions::Raw result) {
  code_.leave(result);
  code_.resume(prologue_);
  jump(start_);
  code_.finish(resumptions_);
}

}  // namespace trivium::codegen
