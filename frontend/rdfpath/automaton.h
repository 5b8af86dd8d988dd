#pragma once

// An expression as a finite automaton, by Glushkov's construction: a state for each hop, and one to
// start from. A search over pairs of a state and a node then finds the best walks of any
// expression.

#include "frontend/rdfpath/trace.h"

namespace trivium::frontend::rdfpath {

// Beside kFirst and kLast: the state of a walk, and the predicate, the node and the state after a
// move.
inline const Var kState = "state";
inline const Var kVia = "via";
inline const Var kNext = "next";
inline const Var kNextState = "next_state";

class Automaton {
 public:
  /// Absent if a step stops at a predicate, or if the expression unfolds too far.
  static std::optional<Automaton> of(const Path& path, const PlanLimit& limit);

  /// The walks that have not moved yet. No move leads back to their state.
  Plan start(const TermSet& context) const;
  /// Each of `walks` with each move that it can make.
  Plan moves(const Plan& walks) const;
  /// Those that have moved, and match the whole expression. One may come several times.
  Plan accepted(const Plan& walks) const;
  /// Whether walks are accepted in one state and in one way only.
  bool hasOneExit() const { return exits_.size() == 1; }

 private:
  /// What must hold of the node at which a walk stands.
  using Guard = std::vector<Path>;
  struct Gate {
    Guard guard;
    size_t state;
  };
  /// The ways into a part of the expression, out of it, and past it.
  struct Fragment {
    std::vector<Gate> entries, exits;
    std::vector<Guard> bypasses;
  };
  /// The transitions that differ in their states alone.
  struct Moves {
    Guard guard;
    Path hop;
    ir::Values states;
  };

  Automaton(Path path, const PlanLimit& limit) : path_(std::move(path)), limit_(&limit) {}

  Fragment build(const Path& path);
  Fragment buildRepetition(const Repetition& repeated);
  Fragment concatenated(const Fragment& first, const Fragment& second);
  void connect(const std::vector<Gate>& exits, const std::vector<Gate>& entries);
  /// False once the automaton is too large.
  bool affords(size_t parts);
  Plan guarded(Plan walks, const Guard& guard) const;

  Path path_;
  const PlanLimit* limit_;
  /// That of state n is at n - 1.
  std::vector<Path> hops_;
  std::vector<Moves> moves_;
  std::vector<Gate> exits_;
  size_t size_ = 0;
};

}  // namespace trivium::frontend::rdfpath
