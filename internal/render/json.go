package render

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"unicode/utf8"
)

// Number is a float64 that is null in JSON when it is NaN or infinite.
type Number float64

// MarshalJSON writes the number unrounded.
func (n Number) MarshalJSON() ([]byte, error) {
	if !finite(float64(n)) {
		return []byte("null"), nil
	}
	return []byte(CSVNumber(float64(n))), nil
}

// UnmarshalJSON reads null as NaN, so that a stored result stays undefined.
func (n *Number) UnmarshalJSON(data []byte) error {
	*n = Number(math.NaN())
	return json.Unmarshal(data, (*float64)(n))
}

// JSON writes result indented, with a final line end.
func JSON[T any](w io.Writer, result T) error {
	var encoded bytes.Buffer
	enc := json.NewEncoder(&encoded)
	enc.SetIndent("", "  ")
	enc.SetEscapeHTML(false)
	if err := enc.Encode(result); err != nil {
		return err
	}
	// encoding/json escapes only the controls below the space.
	rest := encoded.Bytes()
	for {
		i := bytes.IndexFunc(rest, func(r rune) bool { return r > ' ' && isControl(r) })
		if i < 0 {
			_, err := w.Write(rest)
			return err
		}
		r, size := utf8.DecodeRune(rest[i:])
		if _, err := fmt.Fprintf(w, `%s\u%04x`, rest[:i], r); err != nil {
			return err
		}
		rest = rest[i+size:]
	}
}
