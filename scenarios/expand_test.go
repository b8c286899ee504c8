package scenarios

import (
	_ "embed"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

//go:embed testdata/every-key.yaml
var everyKey string

func TestExpandKeepsEveryMechanism(t *testing.T) {
	s := resolve(t, everyKey)
	wantSameResults(t, s)
	once := s.Expand(0)
	if twice := resolve(t, string(once)).Expand(0); string(twice) != string(once) {
		t.Errorf("expanded again:\n%s\nwant\n%s", twice, once)
	}
}

// fits is a JSON Schema validator for the keywords that Schema uses.
func fits(schema, root map[string]any, x any) bool {
	object, _ := x.(map[string]any)
	list, _ := x.([]any)
	sub := func(s, x any) bool { return fits(s.(map[string]any), root, x) }
	for keyword, rule := range schema {
		rules, _ := rule.([]any)
		ok := true
		switch keyword {
		case "$ref":
			ok = sub(root["definitions"].(map[string]any)[strings.TrimPrefix(rule.(string), "#/definitions/")], x)
		case "type":
			var is any = "object"
			switch x.(type) {
			case string:
				is = "string"
			case float64:
				is = "number"
			case bool:
				is = "boolean"
			case []any:
				is = "array"
			}
			ok = rule == is || slices.Contains(rules, is)
		case "const", "enum":
			word, _ := x.(string)
			ok = rule == any(word) || slices.Contains(rules, any(word))
		case "anyOf":
			ok = slices.ContainsFunc(rules, func(s any) bool { return sub(s, x) })
		case "allOf":
			ok = !slices.ContainsFunc(rules, func(s any) bool { return !sub(s, x) })
		case "if":
			ok = !sub(rule, x) || sub(schema["then"], x)
		case "items":
			ok = !slices.ContainsFunc(list, func(item any) bool { return !sub(rule, item) })
		case "required":
			ok = object == nil || !slices.ContainsFunc(rules, func(key any) bool { return object[key.(string)] == nil })
		}
		if !ok {
			return false
		}
	}
	properties, _ := schema["properties"].(map[string]any)
	for key, item := range object {
		rule, listed := properties[key]
		if !listed {
			rule = schema["additionalProperties"]
		}
		if rule == false || rule != nil && item != nil && !sub(rule, item) {
			return false
		}
	}
	return true
}

func TestSchemaAcceptsGoodFilesOnly(t *testing.T) {
	var schema map[string]any
	if err := json.Unmarshal(Schema(), &schema); err != nil {
		t.Fatal(err)
	}
	accepts := func(source string) bool {
		var x any
		if err := json.Unmarshal(open(t, source).root.json(), &x); err != nil {
			t.Fatal(err)
		}
		return fits(schema, schema, x)
	}
	examples, _ := filepath.Glob("../examples/*.yaml")
	for _, source := range slices.Concat([]string{shop, twoProducts, everyKey}, examples, modelNames()) {
		if !accepts(source) {
			t.Errorf("the schema rejects %s", source)
		}
	}
	for _, source := range []string{
		strings.Replace(shop, "holding", "holdng", 1), strings.Replace(shop, ", level: S", "", 1),
		strings.Replace(shop, "base_stock", "min_max", 1), strings.Replace(FindModel("qrd").Starter, "B1:", "B9:", 1),
	} {
		if accepts(source) {
			t.Errorf("the schema accepts %s", source)
		}
	}
}

func TestManualNamesEveryKey(t *testing.T) {
	manual, err := os.ReadFile("../docs/scenario.md")
	if err != nil {
		t.Fatal(err)
	}
	var visit func(*value)
	visit = func(v *value) {
		for _, key := range v.get("properties").keys() {
			if !strings.Contains(string(manual), "`"+key+"`") && !strings.Contains(string(manual), key+":") {
				t.Errorf("docs/scenario.md does not describe %s", key)
				manual = append(manual, " `"+key+"`"...)
			}
		}
		for _, item := range v.items {
			visit(item)
		}
	}
	defs := &definitions{newMapping()}
	visit(record(documentFields).schema(defs))
	visit(defs.value)
}
