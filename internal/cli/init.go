package cli

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/echelon/echelon/scenarios"
)

func init() { register(initCommand) }

func initCommand(a *app) *cobra.Command {
	var path string
	var force bool
	cmd := &cobra.Command{
		Use:   "init NAME",
		Short: "Write a commented scenario file to start from",
		Long: `Print a commented scenario file, or save it with --out.
NAME is a built-in model (see 'simulate list'), or "network" for a chain of your own.`,
		Example:           "  simulate init qrd --out qrd.yaml\n  simulate init network > chain.yaml",
		Args:              arguments(`NAME: a built-in model, or "network"`),
		ValidArgsFunction: cobra.FixedCompletions(append(modelNames(), "network"), cobra.ShellCompDirectiveNoFileComp),
		RunE: func(_ *cobra.Command, args []string) error {
			starter, err := scenarios.Starter(args[0])
			if err != nil {
				return badInput(err)
			}
			write := func(w io.Writer) error {
				_, err := io.WriteString(w, starter)
				return err
			}
			if path == "" {
				return write(a.stdout)
			}
			if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && !force {
				return badInputf("%s exists; choose another name, or replace it with --force", path)
			}
			if err := writeFile(path, write); err != nil {
				return err
			}
			fmt.Fprintf(a.stderr, "Wrote %s. Next: simulate run %s\n", path, shellWord(path))
			return nil
		},
	}
	cmd.Flags().StringVar(&path, "out", "", "save to `FILE` rather than print")
	cmd.Flags().BoolVar(&force, "force", false, "replace the file if it exists")
	return cmd
}
