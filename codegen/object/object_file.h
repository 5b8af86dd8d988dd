#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "codegen/cpu.h"
#include "plan/program.h"
#include "runtime/exec/interface.h"

namespace trivium::codegen {

/// Programs as optimised machine code, behind the one symbol of contract/linked_query.h.
class ObjectFile {
 public:
  explicit ObjectFile(const Cpu& cpu);
  ~ObjectFile();

  /// Programs are numbered in the order in which they are added.
  rt::Manifest add(const plan::Program& program);
  /// The bytes of an archive, whose members were each compiled on their own.
  std::string finish(std::string_view description) &&;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace trivium::codegen
