#pragma once

#include "runtime/exec/state.h"

namespace trivium::rt {

/// Finishing takes time in proportion to the edges and the candidates.
class WitnessesState final : public State {
 public:
  WitnessesState(const resource::Witnesses& spec, const Layout& layout, Execution& execution)
      : spec_(spec),
        nodeWidth_(layout.size() - 1),
        execution_(execution),
        rows_(layout),
        view_(rows_.span()) {}

  const void* shared() const override { return &view_; }
  uint64_t finish() override;
  uint64_t bytes() const override { return rows_.bytes(); }

 private:
  const resource::Witnesses& spec_;
  uint32_t nodeWidth_;
  Execution& execution_;
  ColumnList rows_;
  ColumnSpan view_;
};

}  // namespace trivium::rt
