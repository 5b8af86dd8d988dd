#pragma once

#include <memory>
#include <vector>

namespace llvm {
class Module;
}  // namespace llvm

namespace trivium::codegen {

/// The functions of `whole` in modules that each compile in a moment, and call each other by name.
/// A small module stays as it is. Otherwise those that are not to be optimised are kept apart.
std::vector<std::unique_ptr<llvm::Module>> partition(std::unique_ptr<llvm::Module> whole);

/// If not, the fast back end makes the same of it in far less time.
bool gainsFromOptimizing(const llvm::Module& module);

}  // namespace trivium::codegen
