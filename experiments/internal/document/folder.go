package document

import (
	"bytes"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"html/template"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/buplab/buplab/experiments/internal/figure"
)

//go:embed page.html
var pageTemplate string

const pageName = "index.html"

// pageItem is an item as the page shows it.
type pageItem struct {
	Item
	SVG   template.HTML
	Files []pageFile
}

type pageFile struct {
	Format, Path string
	content      []byte
}

type pageSection struct {
	Title string
	Items []pageItem
}

// WriteFolder writes the page into dir, with each table as CSV and LaTeX and
// each figure as SVG and PDF, and returns the page's path. It replaces an
// earlier report in dir, and no other page.
func (d Document) WriteFolder(ctx context.Context, dir string) (string, error) {
	sections := make([]pageSection, len(d.Sections))
	var files []pageFile
	names := fileNames{}
	for i, section := range d.Sections {
		sections[i].Title = section.Title
		for _, item := range section.Items {
			item.Name = names.claim(item.Name)
			shown, err := render(item)
			if err := errors.Join(err, ctx.Err()); err != nil {
				return "", err
			}
			sections[i].Items = append(sections[i].Items, shown)
			files = append(files, shown.Files...)
		}
	}

	var page bytes.Buffer
	content := map[string]any{"Title": d.Title, "Findings": d.Findings, "Notes": d.Notes, "Sections": sections}
	if err := template.Must(template.New("").Parse(pageTemplate)).Execute(&page, content); err != nil {
		return "", err
	}
	if err := removeEarlierReport(dir); err != nil {
		return "", err
	}
	return filepath.Join(dir, pageName), writeFiles(dir, append(files, pageFile{Path: pageName, content: page.Bytes()}))
}

func writeFiles(dir string, files []pageFile) error {
	for _, file := range files {
		path := filepath.Join(dir, file.Path)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(path, file.content, 0o666); err != nil {
			return err
		}
	}
	return nil
}

func render(item Item) (pageItem, error) {
	if item.Table != nil {
		csv, err := item.Table.csv()
		return pageItem{Item: item, Files: []pageFile{
			{"CSV", "tables/" + item.Name + ".csv", csv},
			{"LaTeX", "tables/" + item.Name + ".tex", item.Table.latex(item.Title + ". " + item.Caption)},
		}}, err
	}
	svg, svgErr := figure.SVG(item.Figure)
	pdf, pdfErr := figure.PDF(item.Figure)
	// The SVG canvas has escaped the text in the figure.
	return pageItem{Item: item, SVG: template.HTML(svg), Files: []pageFile{
		{"SVG", "figures/" + item.Name + ".svg", svg},
		{"PDF", "figures/" + item.Name + ".pdf", pdf},
	}}, errors.Join(svgErr, pdfErr)
}

var (
	notInFileName = regexp.MustCompile(`[^a-z0-9]+`)
	linkedFile    = regexp.MustCompile(`<a href="((?:tables|figures)/[a-z0-9-]+\.[a-z]+)">`)
)

// fileNames hands out file stems that are safe and distinct on every system.
type fileNames map[string]bool

func (taken fileNames) claim(name string) string {
	stem := strings.Trim(notInFileName.ReplaceAllString(strings.ToLower(name), "-"), "-")
	stem = stem[:min(len(stem), 100)]
	name = stem
	for count := 2; taken[name]; count++ {
		name = fmt.Sprintf("%s-%d", stem, count)
	}
	taken[name] = true
	return name
}

// removeEarlierReport removes the files that an earlier page links to, lest a
// figure of other data be taken for part of the new report.
func removeEarlierReport(dir string) error {
	path := filepath.Join(dir, pageName)
	page, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	if len(page) > 0 && !bytes.Contains(page, []byte(`<meta name="generator" content="buplab">`)) {
		return fmt.Errorf("%s is not a buplab report, so it was left alone; write the report to another folder", path)
	}
	for _, link := range linkedFile.FindAllSubmatch(page, -1) {
		if err := os.Remove(filepath.Join(dir, string(link[1]))); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
