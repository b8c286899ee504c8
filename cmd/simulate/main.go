// Command simulate runs supply-chain simulations and checks inventory formulas against them.
package main

import (
	"os"

	"github.com/echelon/echelon/internal/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:], os.Stdout, os.Stderr)) }
