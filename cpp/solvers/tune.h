#pragma once
#include <cstdlib>
#include <cstdio>
#include <chrono>
inline double tune_(const char* name, double d) { const char* v = std::getenv(name); return v ? std::atof(v) : d; }
#define TUNE(name, d) ([]{ static const double v = tune_(name, d); return v; }())
inline double now_ms() { static auto t0 = std::chrono::steady_clock::now(); return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - t0).count(); }
#define TRACE(st, fmt, ...) do { if (TUNE("TR", 0)) { static_cast<void>(0); auto& c_ = (st).context.counters; std::fprintf(stderr, "%9.2f m=%d scans %ld bids %ld srch %ld steps %ld | " fmt "\n", now_ms(), (st).rows(), c_.row_scans, c_.bids, c_.searches, c_.search_steps __VA_OPT__(,) __VA_ARGS__); } } while (0)
template <class V> double dbl(const V& v) { if constexpr (std::is_same_v<V, double>) return v; else return 0; }
