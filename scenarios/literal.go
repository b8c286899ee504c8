package scenarios

import (
	"math"
	"strconv"
	"strings"
	"unicode"
)

// literal is a number with its unit, if it has one: 12, 36h, 400/h, 5% or 20%/y.
type literal struct {
	x    float64
	kind Kind   // Number, Duration, Rate or Share
	word string // the unit as written
	unit string // one of timeUnits, or empty if word is not a unit
}

func parseLiteral(text string) (l literal, ok bool) {
	if text == "" || !strings.ContainsAny(text[:1], "0123456789+-.") {
		return l, false
	}
	end := numberLength(text)
	x, err := strconv.ParseFloat(strings.ReplaceAll(text[:end], "_", ""), 64)
	if err != nil || math.IsInf(x, 0) {
		return l, false
	}
	l = literal{x: x, kind: Number}
	rest, percent := strings.CutPrefix(strings.TrimSpace(text[end:]), "%")
	if percent {
		l.x, l.kind = x/100, Share
	}
	if rest = strings.TrimSpace(rest); rest == "" {
		return l, true
	}
	word, per := strings.CutPrefix(rest, "/")
	if !per {
		word, per = strings.CutPrefix(rest, "per ")
	}
	if l.word, l.kind = strings.TrimSpace(word), Duration; per {
		l.kind = Rate
	}
	l.unit = unitNamed(l.word)
	notLetter := func(r rune) bool { return !unicode.IsLetter(r) }
	return l, l.word != "" && (per || !percent) && !strings.ContainsFunc(l.word, notLetter)
}

// numberLength is the length of the decimal number with which text starts.
func numberLength(text string) int {
	digits := func(from int) int {
		if from < len(text) && (text[from] == '+' || text[from] == '-') {
			from++
		}
		return len(text) - len(strings.TrimLeft(text[from:], "0123456789._"))
	}
	end := digits(0)
	if end < len(text) && text[end]|0x20 == 'e' {
		if exponent := digits(end + 1); unicode.IsDigit(rune(text[exponent-1])) {
			return exponent
		}
	}
	return end
}

// withNumber writes another number in the literal's unit of time.
func (l literal) withNumber(number string) string {
	switch l.kind {
	case Duration:
		return number + l.word
	case Rate:
		return number + "/" + l.word
	}
	return number
}
