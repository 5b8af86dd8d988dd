#include "codegen/llvm/machine/linker.h"

#include <llvm/ExecutionEngine/JITLink/EHFrameSupport.h>
#include <llvm/ExecutionEngine/Orc/Core.h>
#include <llvm/ExecutionEngine/Orc/ObjectLinkingLayer.h>

#include "codegen/llvm/machine/expected.h"
#include "runtime/exec/interface.h"

namespace trivium::codegen {

namespace orc = llvm::orc;

struct Linker::Session {
  orc::ExecutionSession execution{expect(orc::SelfExecutorProcessControl::Create(
      nullptr, std::make_unique<orc::InPlaceTaskDispatcher>()))};
  orc::ObjectLinkingLayer layer{execution};
  orc::JITDylib& runtime = execution.createBareJITDylib("runtime");
  size_t objects = 0;
};

Linker::Linker() : session_(std::make_unique<Session>()) {
  session_->layer.addPlugin(std::make_unique<orc::EHFrameRegistrationPlugin>(
      session_->execution, std::make_unique<llvm::jitlink::InProcessEHFrameRegistrar>()));
  orc::SymbolMap symbols;
  for (const rt::EntryPoint& entry : rt::entryPoints()) {
    symbols[session_->execution.intern(entry.name)] = {
        orc::ExecutorAddr::fromPtr(entry.address),
        llvm::JITSymbolFlags::Exported | llvm::JITSymbolFlags::Callable};
  }
  expect(session_->runtime.define(orc::absoluteSymbols(std::move(symbols))));
}

Linker::~Linker() { llvm::consumeError(session_->execution.endSession()); }

std::vector<void*> Linker::load(std::vector<std::unique_ptr<llvm::MemoryBuffer>> objects,
                                std::span<const std::string> functions) {
  // In a library of its own, a better version of a function can have the name of the old one.
  orc::JITDylib& library =
      session_->execution.createBareJITDylib(std::to_string(++session_->objects));
  library.addToLinkOrder(session_->runtime);
  for (auto& object : objects) expect(session_->layer.add(library, std::move(object)));
  std::vector<void*> addresses;
  for (const std::string& name : functions) {
    addresses.push_back(
        expect(session_->execution.lookup({&library}, name)).getAddress().toPtr<void*>());
  }
  return addresses;
}

}  // namespace trivium::codegen
