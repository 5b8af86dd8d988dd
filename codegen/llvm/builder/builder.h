#pragma once

#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "codegen/llvm/builder/val.h"

namespace trivium::codegen {

/// Emits some code.
using Body = std::function<void()>;

/// A place to jump to.
class Label {
 public:
  bool operator==(const Label&) const = default;

 private:
  friend class Builder;
  explicit Label(Instructions::Block block) : block_(block) {}
  Instructions::Block block_;
};

/// Writes one function in structured control flow, so that emitting a loop reads like the loop:
///
///     b.forRange(b.constant(0U), count, [&](Val<uint32_t> i) {
///       b.when(terms[i] == wanted, [&] { found.add(1); });
///     });
class Builder {
 public:
  template <class Result, class... Parameters>
  Builder(llvm::Module& module, std::string_view name,
          std::type_identity<Result (*)(Parameters...)> /*signature*/)
      : Builder(module, name, scalarOf<Result>(), std::array{scalarOf<Parameters>()...}) {}

  template <class T>
  Val<T> parameter(unsigned number, std::string_view name) {
    return {code_, code_.parameter(number, name)};
  }
  template <class T>
  Val<T> constant(T value) {
    return {code_, Operand<T>(value).in(code_)};
  }

  template <class T>
  Local<T> local(std::string_view name = "") {
    return Local<T>({code_, code_.variable(scalarOf<T>(), name)});
  }
  template <class T>
  Local<T> local(std::string_view name, Val<T> initial) {
    const Local<T> variable = local<T>(name);
    variable.set(initial);
    return variable;
  }
  /// The same memory each time that this place is reached.
  template <class T>
  Val<T*> stackMemory(size_t count = 1) {
    return {code_, code_.stackMemory(count * sizeof(T))};
  }

  /// Calls a function of runtime/exec/interface.h, with the signature that it has there.
  template <class Result, class... Parameters>
  auto call(Result (*function)(Parameters...), Operand<Parameters>... arguments) {
    [[maybe_unused]] const Instructions::Raw result =
        code_.call(nameOfEntryPoint(reinterpret_cast<void*>(function)), scalarOf<Result>(),
                   std::array<Instructions::Raw, sizeof...(Parameters)>{arguments.in(code_)...});
    if constexpr (!std::is_void_v<Result>) return Val<Result>(code_, result);
  }

  Label label(std::string_view name) { return Label(code_.makeBlock(name)); }
  /// The code so far falls through to here.
  void place(Label label);
  void jump(Label target) { code_.jump(target.block_); }
  void branch(Val<bool> condition, Label yes, Label no, Odds odds = Odds::Even);
  void jumpIf(Val<bool> condition, Label target, Odds odds = Odds::Even);

  void when(Val<bool> condition, const Body& body, Odds odds = Odds::Even);
  void ifElse(Val<bool> condition, const Body& yes, const Body& no, Odds odds = Odds::Even);
  /// Repeats `body` until it jumps to the label that it is given.
  void loop(std::string_view name, const std::function<void(Label done)>& body);
  template <class T>
  void forRange(std::string_view name, Val<T> begin, Val<T> end,
                const std::type_identity_t<std::function<void(Val<T>)>>& body) {
    const Local<T> counter = local(name, begin);
    loop(name, [&](Label done) {
      const Val<T> current = *counter;
      jumpIf(current >= end, done);
      body(current);
      counter.set(current + 1);
    });
  }

  /// Emits `routine` once. Within `user`, each call of its argument runs the routine and goes on.
  void withSubroutine(const Body& routine, const std::function<void(const Body& run)>& user);

  /// Emits `body` before everything else, as for loads whose result never changes.
  void atEntry(const Body& body);
  template <class Make>
  auto hoisted(const Make& make) {
    std::optional<decltype(make())> made;
    atEntry([&] { made.emplace(make()); });
    return *made;
  }
  /// A variable that stands in for the memory at `address`, from the entry to the exit.
  template <class T>
  Local<T> cached(std::string_view name, Val<T*> address) {
    const Local<T> variable = hoisted([&] { return local(name, address.load()); });
    atExit([=] { address.store(*variable); });
    return variable;
  }
  void atExit(Body body) { epilogue_.push_back(std::move(body)); }
  Label exit() const { return exit_; }

  void finish();
  template <class T>
  void finish(Local<T> result) {
    emitEpilogue();
    leave((*result).raw());
  }

 private:
  Builder(llvm::Module& module, std::string_view name, Scalar result,
          std::span<const Scalar> parameters);

  static std::string_view nameOfEntryPoint(void* address);
  void emitEpilogue();
  void leave(Instructions::Raw result);

  Instructions code_;
  /// The open end of the code at the entry. Null while that is being added to.
  Instructions::Block prologue_;
  Label start_;
  Label exit_;
  std::vector<Body> epilogue_;
  size_t resumptions_ = 0;
};

}  // namespace trivium::codegen
