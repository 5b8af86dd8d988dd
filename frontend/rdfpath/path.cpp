#include "frontend/rdfpath/path.h"

#include <algorithm>
#include <limits>

#include "support/overloaded.h"

namespace trivium::frontend::rdfpath {
namespace {

Shape oneLevelUp(Shape shape) {
  ++shape.depth;
  return shape;
}

/// The edge that `path` repeats, if that is all it does, and how often.
std::optional<std::pair<Edge, Bounds>> asRun(const Path& path) {
  const auto* repeated = path.getIf<Repetition>();
  const auto* single = (repeated ? repeated->body : path).getIf<Edge>();
  if (!single) return std::nullopt;
  return std::pair(*single, repeated ? repeated->bounds : Bounds{1, 1});
}

/// Appends `step`, making `/p(1,*)` of `/p(*) /p`.
void append(std::vector<Path>& steps, const Path& step) {
  const auto before = steps.empty() ? std::nullopt : asRun(steps.back());
  const auto after = asRun(step);
  if (!before || !after || before->first != after->first) return steps.push_back(step);

  const auto sum = [](uint64_t a, uint64_t b) {
    return std::min<uint64_t>(a + b, std::numeric_limits<int64_t>::max());
  };
  const Bounds a = before->second, b = after->second;
  Bounds total{sum(a.least, b.least)};
  if (a.most && b.most) total.most = sum(*a.most, *b.most);
  steps.back() = repetition(edge(after->first), total);
}

bool followsOneEdgeBetweenNodes(const Path& path) {
  std::vector<Path> moves = stepsOf(path);
  std::erase_if(moves, isTest);
  const auto* single = moves.size() == 1 ? moves.front().getIf<Edge>() : nullptr;
  return single && single->linksNodes();
}

void collectEdges(const Path& path, std::vector<Edge>& edges) {
  const auto* single = path.getIf<Edge>();
  if (single && std::ranges::count(edges, *single) == 0) edges.push_back(*single);
  for (const Path& part : partsOf(path)) collectEdges(part, edges);
}

std::vector<Path> eachReversed(std::vector<Path> paths) {
  for (Path& path : paths) path = reversed(path);
  return paths;
}

}  // namespace

Path::Path(PathNode node) : node_(std::make_shared<const PathNode>(std::move(node))) {}

Path edge(Edge form) {
  const uint64_t length = form.to == Place::Predicate ? 1 : 2;
  Shape shape{.length = {length, length}, .starts = form.predicates};
  return Path({std::move(form), std::move(shape)});
}

Path test(Condition condition) {
  return Path({Test{std::make_shared<const Condition>(std::move(condition))}, {}});
}

Path sequence(const std::vector<Path>& steps) {
  std::vector<Path> flat;
  for (const Path& part : steps) {
    for (const Path& step : stepsOf(part)) append(flat, step);
  }
  if (flat.size() == 1) return flat.front();
  Shape shape;
  for (const Path& step : flat) shape = concatenation(shape, step.shape());
  return Path({Sequence{std::move(flat)}, std::move(shape)});
}

Path branches(std::vector<Path> paths) {
  if (paths.size() == 1) return paths.front();
  Shape shape = paths.front().shape();
  for (size_t i = 1; i < paths.size(); ++i) shape = alternation(shape, paths[i].shape());
  // The triples of a hop are made distinct before they are followed.
  shape.isUnambiguous |= std::ranges::all_of(paths, followsOneEdgeBetweenNodes);
  return Path({Branches{std::move(paths)}, oneLevelUp(std::move(shape))});
}

Path optionalPart(const Path& path) {
  return Path({OptionalPart{path}, oneLevelUp(alternation(path.shape(), {}))});
}

Path repetition(const Path& body, Bounds bounds) {
  if (bounds.most == 0) return sequence({});
  if (bounds.most == 1) return bounds.least == 1 ? body : branches({sequence({}), body});
  const auto* inner = body.getIf<Repetition>();
  if (inner && inner->bounds.least <= 1 && !inner->bounds.most) {
    return repetition(inner->body, {inner->bounds.least * bounds.least});
  }
  return Path({Repetition{body, bounds}, oneLevelUp(iteration(body.shape(), bounds))});
}

std::vector<Path> stepsOf(const Path& path) {
  const auto* steps = path.getIf<Sequence>();
  return steps ? steps->steps : std::vector{path};
}

std::vector<Path> partsOf(const Path& path) {
  if (const auto* steps = path.getIf<Sequence>()) return steps->steps;
  if (const auto* any = path.getIf<Branches>()) return any->paths;
  if (const auto* optional = path.getIf<OptionalPart>()) return {optional->path};
  if (const auto* repeated = path.getIf<Repetition>()) return {repeated->body};
  return {};
}

std::vector<Edge> edgesOf(const Path& path) {
  std::vector<Edge> edges;
  collectEdges(path, edges);
  return edges;
}

bool isHop(const Path& path) {
  const auto* any = path.getIf<Branches>();
  return any ? std::ranges::all_of(any->paths, followsOneEdgeBetweenNodes)
             : path.getIf<Edge>() != nullptr;
}

Path reversed(const Path& path) {
  return std::visit(
      Overloaded{
          [](const Edge& single) { return edge({single.predicates, single.to, single.from}); },
          [&](const Test&) { return path; },
          [](const Sequence& all) {
            return sequence(eachReversed({all.steps.rbegin(), all.steps.rend()}));
          },
          [](const Branches& any) { return branches(eachReversed(any.paths)); },
          [](const OptionalPart& optional) {
            const Condition isStuck{Connective{Function::Not, {{Leads{optional.path}}}}};
            return branches({reversed(optional.path), test(isStuck)});
          },
          [](const Repetition& repeated) {
            return repetition(reversed(repeated.body), repeated.bounds);
          }},
      path.node().form);
}

}  // namespace trivium::frontend::rdfpath
