#pragma once

#include <llvm/Support/Error.h>

#include <stdexcept>

namespace trivium::codegen {

inline void expect(llvm::Error error) {
  if (error) throw std::runtime_error("LLVM failed: " + llvm::toString(std::move(error)));
}

template <class T>
T expect(llvm::Expected<T> result) {
  expect(result.takeError());
  return std::move(*result);
}

}  // namespace trivium::codegen
