#pragma once

#include <map>

#include "codegen/llvm/builder/builder.h"
#include "plan/program.h"
#include "runtime/exec/interface.h"

namespace trivium::codegen {

/// Numbers the terms that generated code mentions. The runtime looks them up when a run starts.
class ConstantTable {
 public:
  uint32_t numberOf(const Term& term) {
    const auto [entry, isNew] = numbers_.try_emplace(term, terms_.size());
    if (isNew) terms_.push_back(term);
    return entry->second;
  }
  const std::vector<Term>& terms() const { return terms_; }

 private:
  std::map<Term, uint32_t> numbers_;
  std::vector<Term> terms_;
};

/// The function being written, and its way to the state of the run.
class Context {
 public:
  Context(Builder& builder, const plan::Program& program, ConstantTable& constants)
      : b(builder),
        frame(builder.parameter<rt::Frame*>(0, "frame")),
        program(program),
        constants(constants) {}

  const Resource& resource(ResourceId id) const { return program.resources[id]; }

  /// A member of the frame, loaded at the entry.
  template <class Member>
  Val<Member> fromFrame(Member rt::Frame::* member) {
    return b.hoisted([&] { return frame.get(member); });
  }
  /// A member of what readers see of a resource. That does not change while a pipeline runs.
  template <class View, class Member>
  Val<Member> shared(ResourceId id, Member View::* member, std::string_view name) {
    return b.hoisted([&] {
      return frame.get(&rt::Frame::shared)[id].bitsAs<const View*>().get(member).named(name);
    });
  }
  /// This thread's part of a resource.
  template <class View>
  Val<View*> own(ResourceId id) {
    return b.hoisted([&] { return frame.get(&rt::Frame::own)[id].bitsAs<View*>(); });
  }
  /// A number from the query's text. It comes with the constants, so that code does not depend on
  /// it.
  Val<uint64_t> count(uint64_t number) { return count(Term::integer(std::min<uint64_t>(number, INT64_MAX))); }
  Val<uint64_t> count(const Term& number) {
    const uint32_t place = constants.numberOf(number);
    return b.hoisted([&] {
      return frame.get(&rt::Frame::constants).at(place).get(&rt::Value::payload).as<uint64_t>();
    });
  }

  void makeRoom(ResourceId id) { b.call(rt::triviumMakeRoom, frame, id); }

  /// Emits one turn of a loop whose length depends on the data. If it holds another such loop, it
  /// ends by asking whether the pipeline should stop; an innermost loop is short enough without.
  void turn(const Body& body) {
    const size_t before = ++turns_;
    body();
    if (turns_ > before) leaveIfStopped();
  }
  void leaveIfStopped() {
    b.jumpIf(fromFrame(&rt::Frame::stop).loadShared() != 0, b.exit(), Odds::Unlikely);
  }

  Builder& b;
  const Val<rt::Frame*> frame;
  const plan::Program& program;
  ConstantTable& constants;

 private:
  size_t turns_ = 0;
};

}  // namespace trivium::codegen
