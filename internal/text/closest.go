package text

import (
	"strings"
	"unicode"
)

// Closest returns the known name that word most likely stands for, or "" when
// none is near. Letter case, spaces, hyphens and underscores do not count, and
// the earlier name wins a tie.
func Closest(word string, known []string) string {
	w := squeeze(word)
	best, bestCost := "", 0
	for _, name := range known {
		if name == word {
			return name
		}
		if cost, near := nearness(w, squeeze(name)); near && (best == "" || cost < bestCost) {
			best, bestCost = name, cost
		}
	}
	return best
}

// nearness ranks slips of the hand ahead of a name cut short or extended.
func nearness(a, b []rune) (cost int, near bool) {
	const maxEdits = 3
	if len(a) > len(b) {
		a, b = b, a
	}
	gap := len(b) - len(a)
	if allowed := min(maxEdits, len(b)/3); gap <= allowed {
		if d := edits(a, b); d <= allowed {
			return d, true
		}
	}
	short, long := string(a), string(b)
	return maxEdits + gap, len(a) >= 4 && (strings.HasPrefix(long, short) || strings.HasSuffix(long, short))
}

func squeeze(s string) []rune {
	var out []rune
	for _, r := range s {
		if !unicode.IsSpace(r) && r != '_' && r != '-' {
			out = append(out, unicode.ToLower(r))
		}
	}
	return out
}

// edits counts insertions, deletions, substitutions and swaps of neighbours.
func edits(a, b []rune) int {
	older, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := 1; i <= len(a); i++ {
		row[0] = i
		for j := 1; j <= len(b); j++ {
			change := last[j-1]
			if a[i-1] != b[j-1] {
				change++
			}
			row[j] = min(change, last[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
		older, last, row = last, row, older
	}
	return last[len(b)]
}
