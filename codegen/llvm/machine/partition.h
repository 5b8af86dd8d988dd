#pragma once

#include <memory>
#include <vector>

namespace llvm {
class Module;
}  // namespace llvm

namespace trivium::codegen {

/// The functions of `whole` in modules that each compile in a moment, and call each other by name.
/// A small module stays as it is.
std::vector<std::unique_ptr<llvm::Module>> partition(std::unique_ptr<llvm::Module> whole);

}  // namespace trivium::codegen
