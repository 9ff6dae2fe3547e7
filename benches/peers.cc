// usage: peers nauty|traces|bliss GRAPH MILLISECONDS
// Prints the least time in milliseconds that a library takes to find the automorphisms of a DIMACS
// graph. Their own commands would add the time to read it. It prints nothing once the time is up.

#include <sys/resource.h>
#include <sys/time.h>

#include <algorithm>
#include <bliss/graph.hh>
#include <chrono>
#include <fstream>
#include <iostream>
#include <numeric>
#include <string>
#include <vector>

#define _Thread_local thread_local
extern "C" {
#include <nauty/traces.h>
}

struct Graph {
  std::vector<int> colours;
  std::vector<std::vector<int>> neighbours;
};

static Graph read_dimacs(const char *path) {
  std::ifstream in(path);
  std::string word;
  int a, b;
  in >> word >> word >> a >> b;
  Graph graph{std::vector<int>(a), std::vector<std::vector<int>>(a)};
  while (in >> word >> a >> b) {
    if (word == "n") {
      graph.colours[a - 1] = b;
    } else {
      graph.neighbours[a - 1].push_back(b - 1);
      graph.neighbours[b - 1].push_back(a - 1);
    }
  }
  return graph;
}

template <class Work> static double timed(long limit, Work work) {
  itimerval alarm = {{0, 0}, {limit / 1000, limit % 1000 * 1000}}, none = {};
  setitimer(ITIMER_PROF, &alarm, nullptr);
  auto start = std::chrono::steady_clock::now();
  work();
  std::chrono::duration<double, std::milli> time = std::chrono::steady_clock::now() - start;
  setitimer(ITIMER_PROF, &none, nullptr);
  return time.count();
}

static double time_bliss(const Graph &graph, long limit) {
  bliss::Graph copy(graph.colours.size());
  for (int vertex = 0; vertex < (int)graph.colours.size(); vertex++) {
    copy.change_color(vertex, graph.colours[vertex]);
    for (int other : graph.neighbours[vertex]) {
      if (vertex < other) copy.add_edge(vertex, other);
    }
  }
  copy.set_splitting_heuristic(bliss::Graph::shs_fsm);
  bliss::Stats stats;
  return timed(limit, [&] { copy.find_automorphisms(stats, nullptr, nullptr); });
}

static double time_nauty(const Graph &graph, long limit, bool traces) {
  int count = graph.colours.size();
  std::vector<size_t> starts;
  std::vector<int> degrees, ends, order(count), continues(count), orbits(count);
  for (const auto &others : graph.neighbours) {
    starts.push_back(ends.size());
    degrees.push_back(others.size());
    ends.insert(ends.end(), others.begin(), others.end());
  }
  SG_DECL(copy);
  copy.nv = copy.vlen = copy.dlen = count;
  copy.nde = copy.elen = ends.size();
  copy.v = starts.data(), copy.d = degrees.data(), copy.e = ends.data();

  auto before = [&](int a, int b) { return graph.colours[a] < graph.colours[b]; };
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), before);
  for (int at = 0; at + 1 < count; at++) continues[at] = !before(order[at], order[at + 1]);

  auto run = [&](auto search, auto options, auto stats) {
    options.defaultptn = FALSE;
    return timed(limit, [&] {
      search(&copy, order.data(), continues.data(), orbits.data(), &options, &stats, nullptr);
    });
  };
  DEFAULTOPTIONS_TRACES(for_traces);
  DEFAULTOPTIONS_SPARSEGRAPH(for_nauty);
  return traces ? run(Traces, for_traces, TracesStats()) : run(sparsenauty, for_nauty, statsblk());
}

int main(int count, char **arguments) {
  if (count != 4) return 2;
  // nauty recurses once for each level of its search.
  rlimit stack;
  getrlimit(RLIMIT_STACK, &stack);
  stack.rlim_cur = stack.rlim_max;
  setrlimit(RLIMIT_STACK, &stack);

  std::string peer = arguments[1];
  Graph graph = read_dimacs(arguments[2]);
  long limit = std::stol(arguments[3]);
  std::vector<double> times;
  while (times.size() < 5 && std::accumulate(times.begin(), times.end(), 0.0) < 500) {
    times.push_back(peer == "bliss" ? time_bliss(graph, limit)
                                    : time_nauty(graph, limit, peer == "traces"));
  }
  std::cout << *std::min_element(times.begin(), times.end()) << '\n';
}
