#pragma once

// The untyped layer under builder.h, which keeps LLVM's headers out of all operators.

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <utility>

namespace llvm {
class BasicBlock;
class Module;
class Value;
}  // namespace llvm

namespace trivium::codegen {

enum class Scalar { Void, Bool, Bits8, Bits16, Bits32, Bits64, Double, Pointer };
enum class Arithmetic { Add, Subtract, Multiply, Divide, And, Or, Xor, ShiftLeft, ShiftRight };
enum class Relation { Equal, Unequal, Less, LessOrEqual };
/// How often a condition is expected to hold.
enum class Odds { Even, Likely, Unlikely };

/// Appends instructions to one function.
class Instructions {
 public:
  using Raw = llvm::Value*;
  using Block = llvm::BasicBlock*;

  Instructions(llvm::Module& module, std::string_view name, Scalar result,
               std::span<const Scalar> parameters);
  ~Instructions();

  Raw parameter(unsigned number, std::string_view name);
  Raw constant(Scalar type, uint64_t bits);
  void name(Raw value, std::string_view name);

  /// Integers wrap, and shift as unsigned. Only doubles divide.
  Raw calculate(Arithmetic operation, Raw a, Raw b);
  /// The signed result, and whether it overflowed.
  std::pair<Raw, Raw> calculateChecked(Arithmetic operation, Raw a, Raw b);
  Raw compare(Relation relation, Raw a, Raw b, bool isSigned);
  Raw select(Raw condition, Raw yes, Raw no);
  /// Keeps the number, as far as it fits.
  Raw convert(Raw value, Scalar type, bool isSigned);
  /// Keeps the bits.
  Raw reinterpret(Raw value, Scalar type);

  Raw variable(Scalar type, std::string_view name);
  Raw stackMemory(size_t bytes);
  Raw element(Raw pointer, Raw index, size_t bytesEach);
  /// `shared` is for memory that other threads use meanwhile.
  Raw load(Scalar type, Raw pointer, bool shared = false);
  void store(Raw value, Raw pointer, bool shared = false);
  Raw fetchAndAdd(Raw pointer, Raw value);
  void prefetch(Raw pointer);
  Raw call(std::string_view function, Scalar result, std::span<const Raw> arguments);

  Block makeBlock(std::string_view name);
  Block currentBlock();
  /// Starts on an empty block, which comes to stand after the current one.
  void moveTo(Block block);
  void resume(Block block);
  void jump(Block target);
  void branch(Raw condition, Block yes, Block no, Odds odds);
  void jumpByNumber(Raw number, std::span<const Block> targets);
  /// `value` is null in a function without a result.
  void leave(Raw value);

  /// See finishing.h.
  void finish(size_t resumptions);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace trivium::codegen
