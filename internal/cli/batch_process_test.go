//go:build unix

package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// These tests wait for events, never for a time. This limit only turns a hang into a failure.
const hang = 2 * time.Minute

// process is a running simulate, and all that it has printed.
type process struct {
	*exec.Cmd
	t   *testing.T
	mu  sync.Mutex
	out bytes.Buffer
}

func (p *process) Write(b []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.out.Write(b)
}

func (p *process) output() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.out.String()
}

func launch(t *testing.T, token string, command ...string) *process {
	ctx, cancel := context.WithTimeout(t.Context(), hang)
	t.Cleanup(cancel)
	p := &process{Cmd: exec.CommandContext(ctx, command[0], command[1:]...), t: t}
	p.Stdout, p.Stderr, p.Env = p, p, append(os.Environ(), tokenVariable+"="+token)
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	return p
}

func (p *process) exits(status int, says ...string) {
	p.t.Helper()
	_ = p.Wait()
	if got := p.ProcessState.ExitCode(); got != status {
		p.t.Fatalf("%v: status %d, want %d\n%s", p.Args, got, status, p.output())
	}
	for _, text := range says {
		if !strings.Contains(p.output(), text) {
			p.t.Fatalf("%v does not say %q:\n%s", p.Args, text, p.output())
		}
	}
}

func (p *process) stop(signal os.Signal) {
	_ = p.Process.Signal(signal)
	_ = p.Wait()
}

func (p *process) until(what string, happened func() bool) {
	p.t.Helper()
	for deadline := time.Now().Add(hang); !happened(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.t.Fatalf("still waiting for %s\n%s", what, p.output())
		}
	}
}

// serves returns the URL that a coordinator announces.
func (p *process) serves() (url string) {
	pattern := regexp.MustCompile(`(nats|tls)://127\.0\.0\.1:\d+\n`)
	p.until("a URL", func() bool { url = pattern.FindString(p.output()); return url != "" })
	return strings.TrimSpace(url)
}

// reaches waits until the folder has n cases, or all.
func (p *process) reaches(dir string, n int) {
	p.until(fmt.Sprint(n, " cases"), func() bool {
		journal, _ := os.ReadFile(filepath.Join(dir, "journal.log"))
		_, err := os.Stat(filepath.Join(dir, "results.csv"))
		return bytes.Count(journal, []byte("\n")) >= n || err == nil
	})
}

func batchInto(dir string, more ...string) []string {
	return append([]string{"simulate", "batch", "qrd", "--vary", "Q=500..20000:whole", "--vary", "D=50000..1600000",
		"--samples", "500", "--by", "Q", "--out", dir}, more...)
}

func folderText(t *testing.T, dir string) (text string) {
	err := filepath.WalkDir(dir, func(path string, e fs.DirEntry, err error) error {
		if err == nil && !e.IsDir() {
			var data []byte
			data, err = os.ReadFile(path)
			text += e.Name() + "\n" + string(data)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestBatchProcesses(t *testing.T) {
	undisturbed := t.TempDir()
	launch(t, "", batchInto(undisturbed, "--workers", "1")...).exits(0)
	run := func(name string, test func(t *testing.T, dir string)) {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			if test(t, dir); folderText(t, dir) != folderText(t, undisturbed) {
				t.Error("the folder differs from that of an undisturbed run")
			}
		})
	}

	run("kills at random moments", func(t *testing.T, dir string) {
		chance := rand.New(rand.NewPCG(7, 7))
		for round, cases := 0, 0; cases < 560; round, cases = round+1, cases+chance.IntN(110) {
			p := launch(t, "", batchInto(dir, "--workers", "2")...)
			p.reaches(dir, cases)
			time.Sleep(time.Duration(chance.IntN(10_000)) * time.Microsecond)
			p.stop([]os.Signal{os.Kill, os.Kill, os.Interrupt}[round%3])
			journal := filepath.Join(dir, "journal.log")
			if info, err := os.Stat(journal); err == nil && round%2 == 1 && info.Size() > 50 {
				if err := os.Truncate(journal, info.Size()-1-chance.Int64N(50)); err != nil {
					t.Fatal(err)
				}
			}
		}
		launch(t, "", batchInto(dir)...).exits(0)
	})

	run("a full disk", func(t *testing.T, dir string) {
		// A limit on file size makes a write stop partway, as a full disk does.
		limited := append([]string{"sh", "-c", `ulimit -f 100 && exec "$@"`, "sh"}, batchInto(dir)...)
		launch(t, "", limited...).exits(1, syscall.EFBIG.Error(), "the same command resumes")
		launch(t, "", batchInto(dir)...).exits(0, "Resuming")
	})

	run("three shards", func(t *testing.T, dir string) {
		merge := []string{"simulate", "merge", "--by", "Q", "--out", dir}
		for i := range 3 {
			if merge = append(merge, t.TempDir()); i == 2 {
				launch(t, "", merge[:len(merge)-1]...).exits(2, "missing shards: 3/3")
			}
			launch(t, "", batchInto(merge[len(merge)-1], "--shard", fmt.Sprint(i+1, "/3"))...).exits(0)
		}
		launch(t, "", merge...).exits(0)
	})

	run("a wrong token, a worker killed and the coordinator killed", func(t *testing.T, dir string) {
		const token = "open-sesame"
		first := launch(t, token, batchInto(dir, "--listen", "127.0.0.1:0", "--lease", "2s")...)
		url := first.serves()
		worker := []string{"simulate", "worker", url, "--workers", "1"}
		intruder := launch(t, "wrong-"+token, worker...)
		intruder.exits(2, "refused the token")
		launch(t, "", worker...).exits(2, "needs a token")
		launch(t, token, append(worker, "--queue", "other", "--wait", "0s")...).exits(1, "No batch there yet", "the same --queue")
		launch(t, "", batchInto(dir)...).exits(2, "in use")

		doomed := launch(t, token, worker...)
		first.reaches(dir, 20)
		doomed.stop(os.Kill)
		survivor := launch(t, token, worker...)
		survivor.until("a session", func() bool { return strings.Contains(survivor.output(), "Joined") })
		// Held still, the survivor cannot finish the batch before its coordinator dies.
		_ = survivor.Process.Signal(syscall.SIGSTOP)
		first.stop(os.Kill)
		second := launch(t, token, batchInto(dir, "--listen="+strings.TrimPrefix(url, "nats://"))...)
		_ = survivor.Process.Signal(syscall.SIGCONT)
		second.exits(0, "Resuming")
		survivor.exits(0, "The batch is done")
		if strings.Contains(first.output()+second.output()+intruder.output()+survivor.output()+folderText(t, dir), token) {
			t.Error("the token was printed or stored")
		}
	})
}

func TestBatchLaTeXCompiles(t *testing.T) {
	if _, err := exec.LookPath("pdflatex"); errors.Is(err, exec.ErrNotFound) {
		t.Skip("pdflatex is not installed")
	}
	dir := t.TempDir()
	var out, warnings bytes.Buffer
	args := batchInto(filepath.Join(dir, "a_b#1"), "--samples", "40", "--where", "Q <= Z*B2", "--format", "latex")[1:]
	if Main(args, &out, &warnings) != 0 {
		t.Fatal(warnings.String())
	}
	tex := filepath.Join(dir, "table.tex")
	if err := os.WriteFile(tex, fmt.Appendf(nil, "\\documentclass{article}\\begin{document}\n%s\\end{document}\n", &out), 0o666); err != nil {
		t.Fatal(err)
	}
	launch(t, "", "pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-output-directory", dir, tex).exits(0)
}
