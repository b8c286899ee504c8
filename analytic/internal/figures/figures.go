// Package figures gives tests their expected values: from tables, or by quadrature.
package figures

import (
	"encoding/csv"
	"os"
	"strconv"
	"testing"
)

// Read returns the rows of a CSV file of numbers, each by column name. Empty cells are left out.
func Read(t testing.TB, path string) (rows []map[string]float64) {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil || len(records) < 2 {
		t.Fatalf("%s has no rows: %v", path, err)
	}
	for _, record := range records[1:] {
		row := map[string]float64{}
		for i, cell := range record {
			if cell == "" {
				continue
			}
			if row[records[0][i]], err = strconv.ParseFloat(cell, 64); err != nil {
				t.Fatal(err)
			}
		}
		rows = append(rows, row)
	}
	return rows
}
