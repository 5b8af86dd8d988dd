#pragma once

#include "frontend/common/names.h"

namespace trivium::frontend {

/// One text on its way through a front end. Fails unless the text is UTF-8.
struct Reading {
  Reading(const Source& written, const Options& options, Names::Parameters parameters);

  /// The text's IR, with all that was found on the way.
  Lowered finish(ir::Query query);

  bool isPostponed;
  Source source;  ///< Without a byte order mark.
  Reporter reporter;
  Names names;
  std::vector<Mention> mentions;
  std::vector<PatternPlace> patterns;
};

}  // namespace trivium::frontend
