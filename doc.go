// Package echelon is the root of a discrete-event supply-chain simulator that
// sets analytic formulas beside simulated costs. It exports nothing.
//
// Package sim moves goods through a network on the clock of package engine,
// under the rules in package policies. The formulas live under analytic, which
// the simulator never imports, and package validate measures the gap between
// the two. Package scenarios reads files, and cmd/simulate is the command.
package echelon
