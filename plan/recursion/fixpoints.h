#pragma once

#include "plan/choose/chooser.h"

namespace trivium::plan {

/// A fixpoint, as its strategies see it.
struct Recursion {
  const ir::Plan& plan;
  const ir::Fixpoint& op;
  /// If each row follows from one earlier row.
  const std::optional<ir::LinearForm>& form;
  /// The fixpoint without its body.
  ir::Plan members;
  /// It depends on a row at hand, and so is linear and has a body of one Read.
  bool isCorrelated;
};

// rounds.cpp

/// One large search, which threads share a level at a time.
std::optional<Decision> asFrontier(Chooser& chooser, const Recursion& recursion,
                                   const Request& request);
std::optional<Decision> inRounds(Chooser& chooser, const Recursion& recursion,
                                 const Request& request);

// searches.cpp: for the row at hand. The fixpoint is linear, and its body is one Read.

std::optional<Decision> byMeeting(Chooser& chooser, const Recursion& recursion,
                                  const Request& request);
std::optional<Decision> byWalking(Chooser& chooser, const Recursion& recursion,
                                  const Request& request);
std::optional<Decision> bySearching(Chooser& chooser, const Recursion& recursion,
                                    const Request& request);

}  // namespace trivium::plan
