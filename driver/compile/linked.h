#pragma once

// What this process was linked with. Only an executable has it.

#include "contract/linked_query.h"
#include "driver/compile/image.h"
#include "support/serial.h"

namespace trivium {

class LinkedCode final : public rt::Code {
 public:
  explicit LinkedCode(size_t program) : functions_(triviumLinkedQuery.programs[program]) {}

  rt::MainCode main() const override { return reinterpret_cast<rt::MainCode>(functions_[0]); }
  rt::PipelineCode pipeline(uint32_t number) const override {
    return reinterpret_cast<rt::PipelineCode>(functions_[1 + number]);
  }
  /// It is optimised already.
  void noteHot(uint32_t /*number*/) override {}

 private:
  void* const* functions_;
};

inline Decoder linkedDescription() {
  return Decoder({triviumLinkedQuery.description, triviumLinkedQuery.descriptionBytes});
}

template <class AnyImage>
AnyImage linkedImage() {
  Decoder description = linkedDescription();
  description.read<Linked>();
  return description.read<AnyImage>();
}

/// Throws Error if this machine lacks one of the features.
void requireCpu(const std::string& cpu, const std::vector<std::string>& features);

}  // namespace trivium
