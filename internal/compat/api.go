package main

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strings"
)

// An api gathers the facts about a module's exported names.
type api struct {
	// names says what users call each type, wherever it is declared. A type that
	// moves and leaves an alias behind thus keeps its facts.
	names map[*types.TypeName]string
	facts []string
}

// apiFacts describes the module in dir. A type with several names goes by one
// that the promised facts know.
func apiFacts(dir string, promised []string) ([]string, error) {
	objects, err := exportedObjects(dir)
	if err != nil {
		return nil, err
	}
	a := api{names: map[*types.TypeName]string{}}
	all := slices.Sorted(maps.Keys(objects))
	released := slices.DeleteFunc(slices.Clone(all), func(name string) bool {
		return !slices.Contains(promised, "go "+name+": type")
	})
	for _, name := range slices.Concat(released, all) {
		_, isType := objects[name].(*types.TypeName)
		if named, ok := types.Unalias(objects[name].Type()).(*types.Named); ok && isType && a.names[named.Obj()] == "" {
			a.names[named.Obj()] = name
		}
	}
	for name, object := range objects {
		a.describeObject(name, object)
	}
	return a.facts, nil
}

// exportedObjects returns what another module can import, by names such as "framework.Run".
func exportedObjects(dir string) (map[string]types.Object, error) {
	list := exec.Command("go", "list", "-export", "-deps", "-f",
		"{{.ImportPath}}\t{{.Export}}\t{{if not .DepOnly}}{{.Name}}\t{{.Module.Path}}{{else}}\t{{end}}", "./...")
	// One platform, so that the facts are the same on every machine.
	list.Dir, list.Env = dir, append(os.Environ(), "GOOS=linux", "GOARCH=amd64")
	listing, err := output(list)
	if err != nil {
		return nil, err
	}
	compiled := map[string]string{}
	packages := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(compiled[path])
	})
	objects := map[string]types.Object{}
	for line := range strings.Lines(listing) {
		columns := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		path, file, name, module := columns[0], columns[1], columns[2], columns[3]
		compiled[path] = file
		if file == "" || name == "" || name == "main" || strings.Contains(path+"/", "/internal/") {
			continue
		}
		pkg, err := packages.Import(path)
		if err != nil {
			return nil, err
		}
		if path != module {
			name = strings.TrimPrefix(path, module+"/")
		}
		for _, exported := range pkg.Scope().Names() {
			if token.IsExported(exported) {
				objects[name+"."+exported] = pkg.Scope().Lookup(exported)
			}
		}
	}
	return objects, nil
}

func (a *api) claim(subject, format string, args ...any) {
	a.facts = append(a.facts, "go "+subject+": "+fmt.Sprintf(format, args...))
}

func (a *api) describeObject(name string, object types.Object) {
	switch object := object.(type) {
	case *types.Const:
		a.claim(name, "const %s = %s", a.spell(object.Type()), object.Val().ExactString())
	case *types.Var:
		a.claim(name, "var %s", a.spell(object.Type()))
	case *types.Func:
		a.claim(name, "%s", a.spell(object.Type()))
	case *types.TypeName:
		a.claim(name, "type")
		if other := a.spell(object.Type()); other != name {
			a.claim(name, "same as %s", other)
		} else {
			a.describeType(name, object.Type())
		}
	}
}

func (a *api) describeType(name string, t types.Type) {
	if types.Comparable(t) {
		a.claim(name, "comparable")
	}
	switch underlying := t.Underlying().(type) {
	case *types.Struct:
		a.claim(name, "struct")
		a.describeFields(name, t, underlying, 1)
	case *types.Interface:
		// One fact holds all the methods, since one more breaks users' implementations.
		a.claim(name, "%s", a.spell(underlying))
	default:
		a.claim(name, "defined as %s", a.spell(underlying))
	}
	onValue := types.NewMethodSet(t)
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if m := method.Obj(); m.Exported() {
			a.claim(name+"."+m.Name(), "method %s", a.spell(m.Type()))
			if onValue.Lookup(nil, m.Name()) != nil {
				a.claim(name+"."+m.Name(), "needs no pointer")
			}
		}
	}
}

// describeFields covers the fields that outer has through s: itself at depth 1, or a struct that it embeds.
func (a *api) describeFields(name string, outer types.Type, s *types.Struct, depth int) {
	for field := range s.Fields() {
		found, path, _ := types.LookupFieldOrMethod(outer, true, field.Pkg(), field.Name())
		if found != field || len(path) != depth {
			continue // hidden by another of its name
		}
		if field.Exported() {
			a.claim(name+"."+field.Name(), "field %s", a.spell(field.Type()))
			if depth == 1 {
				a.claim(name+"."+field.Name(), "can be set in a literal")
			}
		}
		inner := field.Type().Underlying()
		if pointer, ok := inner.(*types.Pointer); ok {
			inner = pointer.Elem().Underlying()
		}
		if embedded, ok := inner.(*types.Struct); ok && field.Embedded() {
			a.describeFields(name, outer, embedded, depth+1)
		}
	}
}

// spell writes a type by its users' names, and without the names of parameters.
func (a *api) spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		name := a.names[t.Obj()]
		if name == "" && t.Obj().Pkg() != nil && !t.Obj().Exported() {
			return "unexported" // users cannot name it, so it may be renamed
		}
		if name == "" {
			name, _, _ = strings.Cut(t.String(), "[")
		}
		if t.TypeArgs().Len() > 0 {
			name += "[" + a.spellAll(slices.Collect(t.TypeArgs().Types())) + "]"
		}
		return name
	case *types.Pointer:
		return "*" + a.spell(t.Elem())
	case *types.Slice:
		return "[]" + a.spell(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), a.spell(t.Elem()))
	case *types.Map:
		return fmt.Sprintf("map[%s]%s", a.spell(t.Key()), a.spell(t.Elem()))
	case *types.Tuple:
		var list []types.Type
		for v := range t.Variables() {
			list = append(list, v.Type())
		}
		return a.spellAll(list)
	case *types.Signature:
		params := a.spell(t.Params())
		if t.Variadic() {
			params += "..."
		}
		return strings.TrimSuffix(fmt.Sprintf("func(%s) (%s)", params, a.spell(t.Results())), " ()")
	case *types.Interface:
		var methods []string
		for m := range t.Methods() {
			methods = append(methods, m.Name()+strings.TrimPrefix(a.spell(m.Type()), "func"))
		}
		return "interface{" + strings.Join(methods, "; ") + "}"
	default:
		return t.String()
	}
}

func (a *api) spellAll(list []types.Type) string {
	words := make([]string, len(list))
	for i, t := range list {
		words[i] = a.spell(t)
	}
	return strings.Join(words, ", ")
}
