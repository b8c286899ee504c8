package scenarios

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v4"
)

// Limits on a scenario file, far above real use.
const (
	maxFileSize = 64 << 20
	maxDepth    = 32
	maxValues   = 5_000_000 // with every alias written out
)

// Word processors and web pages put these in place of spaces.
var plainMarks = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u200b", "")

// parseTree reads YAML or JSON. A setting, if given, stands in for line numbers.
func parseTree(source []byte, setting string) (*value, *Error) {
	source = []byte(plainMarks.Replace(string(source)))
	decoder := yaml.NewDecoder(bytes.NewReader(source))
	var first, next yaml.Node
	if err := decoder.Decode(&first); errors.Is(err, io.EOF) {
		return &value{shape: null, setting: setting}, nil
	} else if err != nil {
		return nil, syntaxError(err, source)
	}
	if err := decoder.Decode(&next); err == nil && len(next.Content) > 0 && next.Content[0].Tag != "!!null" {
		return nil, &Error{Line: next.Line, Cause: "a second document starts here", Fix: "keep one scenario in a file"}
	} else if err != nil && !errors.Is(err, io.EOF) {
		return nil, syntaxError(err, source)
	}
	if expandedSize(&first, map[*yaml.Node]int{}) > maxValues {
		return nil, &Error{Cause: fmt.Sprintf("holds more than the limit of %d values, with its aliases written out", maxValues)}
	}
	p := treeParser{setting: setting}
	root := p.convert(first.Content[0], 0)
	return root, p.fault
}

// parseValue reads the value of a setting or a default.
func parseValue(text, setting string) (*value, *Error) {
	text = strings.TrimSpace(text)
	if text == "" || text == "null" || strings.ContainsAny(text[:1], `[{"'`) {
		return parseTree([]byte(text), setting)
	}
	v := newScalar(text)
	v.setting = setting
	return v, nil
}

var lineInMessage = regexp.MustCompile(`(?:line |L)(\d+)`)

func syntaxError(err error, source []byte) *Error {
	e := &Error{Cause: "is not valid YAML or JSON: " + strings.TrimPrefix(err.Error(), "yaml: ")}
	if load, ok := errors.AsType[*yaml.LoadError](err); ok {
		e.Line, e.Cause = load.Mark.Line, "is not valid YAML or JSON: "+load.Message
		if load.ContextMark.Line > 0 && load.ContextMark.Line != e.Line {
			e.Cause += fmt.Sprintf(" (%s that starts on line %d)", load.ContextMsg, load.ContextMark.Line)
		}
	} else if m := lineInMessage.FindStringSubmatch(err.Error()); m != nil {
		e.Line, _ = strconv.Atoi(m[1])
	}
	e.Fix = "check the indentation and brackets, and put quotes round text that holds : , # or starts with *"
	if lines := bytes.Split(source, []byte("\n")); e.Line > 0 && e.Line <= len(lines) &&
		bytes.HasPrefix(bytes.TrimLeft(lines[e.Line-1], " "), []byte("\t")) {
		e.Fix = "indent with spaces, not tabs"
	}
	return e
}

// expandedSize counts values without writing aliases out, and stops a little past the limit.
func expandedSize(n *yaml.Node, anchored map[*yaml.Node]int) int {
	if n.Kind == yaml.AliasNode {
		return cmp.Or(anchored[n.Alias], maxValues+1) // unknown only if it refers to itself
	}
	size := 1
	for _, item := range n.Content {
		size = min(size+expandedSize(item, anchored), maxValues+1)
	}
	if n.Anchor != "" {
		anchored[n] = size
	}
	return size
}

type treeParser struct {
	setting string
	fault   *Error
}

func (p *treeParser) fail(n *yaml.Node, cause, fix string) {
	if p.fault == nil {
		p.fault = &Error{Line: n.Line, Cause: cause, Fix: fix}
	}
}

func (p *treeParser) convert(n *yaml.Node, depth int) *value {
	if depth > maxDepth {
		p.fail(n, fmt.Sprintf("is nested deeper than the limit of %d levels", maxDepth), "")
	}
	v := &value{shape: null}
	switch {
	case p.fault != nil:
	case n.Kind == yaml.AliasNode:
		return p.convert(n.Alias, depth+1)
	case n.Kind == yaml.SequenceNode:
		v.shape = sequence
		for _, item := range n.Content {
			v.items = append(v.items, p.convert(item, depth+1))
		}
	case n.Kind == yaml.MappingNode:
		v.shape = mapping
		p.fill(v, n, depth)
	case n.Tag != "!!null":
		v = newScalar(unquote(strings.TrimSpace(n.Value)))
	}
	if v.setting = p.setting; p.setting == "" {
		v.line = n.Line
	}
	return v
}

// unquote drops the curly quotation marks of a word processor, which YAML takes for text.
func unquote(s string) string {
	for _, marks := range [][2]string{{"“", "”"}, {"‘", "’"}} {
		if inner, ok := strings.CutPrefix(s, marks[0]); ok && strings.HasSuffix(inner, marks[1]) {
			return strings.TrimSuffix(inner, marks[1])
		}
	}
	return s
}

func (p *treeParser) fill(v *value, n *yaml.Node, depth int) {
	var merged []*value
	seen := make(map[string]int, len(n.Content)/2)
	for pair := range slices.Chunk(n.Content, 2) {
		key, item := pair[0], p.convert(pair[1], depth+1)
		name := unquote(strings.TrimSpace(key.Value))
		switch line, twice := seen[name]; {
		case key.Kind != yaml.ScalarNode:
			p.fail(key, "a key must be a plain name", "")
		case name == "<<" && item.is(mapping):
			merged = append(merged, item)
		case name == "<<" && item.is(sequence):
			merged = append(merged, item.items...)
		case twice:
			p.fail(key, fmt.Sprintf("%q is given twice, here and on line %d", brief(name), line), "keep one")
		default:
			if seen[name] = key.Line; p.setting == "" {
				item.line = key.Line
			}
			v.add(name, item)
		}
	}
	for _, base := range merged {
		for i, name := range base.names {
			if _, taken := seen[name]; !taken {
				seen[name] = 0
				v.add(name, base.items[i])
			}
		}
	}
}
