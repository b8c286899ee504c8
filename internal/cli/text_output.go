package cli

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
)

// textOutput is where a command whose result is a file sends it: standard output, or --out.
type textOutput struct {
	path  string
	force bool
}

func (o *textOutput) flags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&o.path, "out", "", "save to `FILE` rather than print")
	cmd.Flags().BoolVar(&o.force, "force", false, "replace the file if it exists")
}

func (o *textOutput) write(a *app, text []byte) error {
	write := func(w io.Writer) error {
		_, err := w.Write(text)
		return err
	}
	if o.path == "" {
		return write(a.stdout)
	}
	if info, err := os.Stat(o.path); err == nil && info.Mode().IsRegular() && !o.force {
		return badInputf("%s exists; choose another name, or replace it with --force", o.path)
	}
	return writeFile(o.path, write)
}

// scenario writes a scenario file, and says what to do with it.
func (o *textOutput) scenario(a *app, text []byte) error {
	err := o.write(a, text)
	if err == nil && o.path != "" {
		fmt.Fprintf(a.stderr, "Wrote %s. Next: simulate run %s\n", o.path, shellWord(o.path))
	}
	return err
}
