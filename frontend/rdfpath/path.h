#pragma once

// The expressions of RDFPath, as immutable values. Each maps a path to a set of paths.

#include <memory>
#include <variant>
#include <vector>

#include "frontend/common/comparison.h"
#include "frontend/rdfpath/shape.h"

namespace trivium::frontend::rdfpath {

struct PathNode;
struct Condition;

/// Made by the functions below, which bring equal expressions into one form where that is easy.
class Path {
 public:
  explicit Path(PathNode node);

  const PathNode& node() const { return *node_; }
  const Shape& shape() const;
  template <class Form>
  const Form* getIf() const;

 private:
  std::shared_ptr<const PathNode> node_;
};

/// A place in a triple.
enum class Place { Subject, Predicate, Object };

/// Follows a triple from one of its terms to another.
struct Edge {
  TermSet predicates;
  Place from = Place::Subject;
  Place to = Place::Object;

  bool linksNodes() const { return from != Place::Predicate && to != Place::Predicate; }
  bool operator==(const Edge&) const = default;
};

/// Keeps the paths for whose last term a condition holds.
struct Test {
  std::shared_ptr<const Condition> condition;
};
/// Of any number of steps but one, none of which is a Sequence.
struct Sequence {
  std::vector<Path> steps;
};
struct Branches {
  std::vector<Path> paths;
};
struct OptionalPart {
  Path path;
};
/// Allows at least two repetitions.
struct Repetition {
  Path body;
  Bounds bounds;
};

struct PathNode {
  std::variant<Edge, Test, Sequence, Branches, OptionalPart, Repetition> form;
  Shape shape;
};

inline const Shape& Path::shape() const { return node_->shape; }

template <class Form>
const Form* Path::getIf() const {
  return std::get_if<Form>(&node_->form);
}

// Conditions, each about one term.

/// The column by which a ValueTest speaks of the term.
inline const Var kTested = "tested";

/// Never an error.
struct ValueTest {
  Expr holds;
};
/// The path leads somewhere from the term, the cycle rule aside.
struct Leads {
  Path path;
};
struct EndComparison {
  Path left;
  Comparator comparator;
  Path right;
};
struct Connective {
  Function function;  ///< And, Or or Not.
  std::vector<Condition> operands;
};

struct Condition {
  std::variant<ValueTest, Leads, EndComparison, Connective> form;
};

Path edge(Edge form);
Path test(Condition condition);
Path sequence(const std::vector<Path>& steps);
Path branches(std::vector<Path> paths);
Path optionalPart(const Path& path);
Path repetition(const Path& body, Bounds bounds);

/// The steps of a Sequence, or else the path itself.
std::vector<Path> stepsOf(const Path& path);
/// The expressions directly below `path`, those in conditions aside.
std::vector<Path> partsOf(const Path& path);
/// Every edge that `path` can append, once.
std::vector<Edge> edgesOf(const Path& path);

inline bool isTest(const Path& step) { return step.getIf<Test>() != nullptr; }

/// Whether `path` follows exactly one triple: an edge, or branches of one edge between nodes each,
/// with or without tests.
bool isHop(const Path& path);

/// What leads from y to x exactly if `path` leads from x to y, the cycle rule aside.
Path reversed(const Path& path);

}  // namespace trivium::frontend::rdfpath
