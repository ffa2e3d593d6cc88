package correlate

import (
	"reflect"
	"slices"
	"testing"
	"unsafe"

	"github.com/google/go-cmp/cmp"

	"starhash/dissect/internal/model"
	"starhash/dissect/internal/record"
	"starhash/dissect/internal/rule"
)

// notStored names the fields that only matter until a transaction settles, or that CodeFlow's caller stores.
var notStored = []string{
	"state", "recycled", "Legs", "Dependencies", "NumberDependencies", "digest", "place", "fields", "key", "passwordPrompt",
	"lastReceiver", "displaces",
}

// fill gives every stored field a value other than zero.
func fill(v reflect.Value, next *int) {
	v = reflect.NewAt(v.Type(), unsafe.Pointer(v.UnsafeAddr())).Elem() // unexported fields too
	*next++
	switch pointer := v.Addr().Interface().(type) {
	case **model.Interface:
		*pointer = model.MAP
		return
	case **rule.Rule:
		*pointer = rule.NoAnswer
		return
	}
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			if !slices.Contains(notStored, v.Type().Field(i).Name) {
				fill(v.Field(i), next)
			}
		}
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(v.Elem(), next)
	case reflect.Slice, reflect.Array:
		if v.Kind() == reflect.Slice {
			v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		}
		for i := range v.Len() {
			fill(v.Index(i), next)
		}
	case reflect.String:
		v.SetString(string(rune('a' + *next)))
	case reflect.Bool:
		v.SetBool(true)
	default:
		v.Set(reflect.ValueOf(1 + *next%100).Convert(v.Type()))
	}
}

func TestEveryFieldOfATransactionIsInItsRecord(t *testing.T) {
	t.Parallel()
	want := []*Transaction{new(Transaction)}
	fill(reflect.ValueOf(want[0]).Elem(), new(int))
	var dictionaries Dictionaries
	var writer record.Coder
	var got []*Transaction
	skip := func(*record.Coder, **model.Dependencies) {}
	dictionaries.CodeFlow(&writer, &want, skip)
	dictionaries.CodeFlow(new(record.Reader(writer.Data)), &got, skip)
	if diff := cmp.Diff(want, got, cmp.Exporter(func(reflect.Type) bool { return true })); diff != "" {
		t.Errorf("add these to record.go, or to notStored:\n%s", diff)
	}
}
