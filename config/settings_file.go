package config

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"
	"github.com/spf13/viper"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const maxSettingsSize = 1 << 20

// settingsFile is a checked settings file, with its keys spelt as the flags are.
type settingsFile struct {
	path      string
	values    map[string]any
	overrides []string
}

// readSettingsFile gives an empty file for an empty path.
func readSettingsFile(path string) (settingsFile, error) {
	file := settingsFile{path: path, values: map[string]any{}}
	if path == "" {
		return file, nil
	}
	v, err := parseSettingsFile(path)
	if err != nil {
		return file, err
	}
	var faults []error
	for _, key := range slices.Sorted(slices.Values(v.AllKeys())) {
		if err := file.take(key, v.Get(key)); err != nil {
			faults = append(faults, fmt.Errorf("%s: %w", path, err))
		}
	}
	return file, errors.Join(faults...)
}

func parseSettingsFile(path string) (*viper.Viper, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the settings: %w", err)
	}
	defer f.Close()
	text, err := io.ReadAll(io.LimitReader(transform.NewReader(f, unicode.BOMOverride(transform.Nop)), maxSettingsSize+1))
	if err != nil {
		return nil, fmt.Errorf("cannot read the settings: %w", err)
	}
	if len(text) > maxSettingsSize {
		return nil, fmt.Errorf("%s: a settings file may be at most 1 MiB", path)
	}
	v := viper.New()
	v.SetConfigType("yaml")
	if ext := strings.ToLower(filepath.Ext(path)); ext == ".json" || ext == ".toml" {
		v.SetConfigType(ext[1:])
	}
	if err := v.ReadConfig(strings.NewReader(string(text))); err != nil {
		if cause := errors.Unwrap(err); cause != nil {
			err = cause
		}
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return v, nil
}

// take accepts mqtt-broker, mqtt_broker and a broker nested in mqtt alike.
func (f *settingsFile) take(key string, value any) error {
	name := strings.NewReplacer(".", "-", "_", "-").Replace(key)
	_, isList := value.([]any)
	_, repeated := f.values[name]
	switch {
	case name == "set":
		f.takeOverrides(value)
	case strings.HasPrefix(key, "set."):
		// Viper has lowered the case of the param's name by now.
		return errors.New("set takes a list, such as [robot=r1, speed=2]")
	case name == "config" || SettingFlags().Lookup(name) == nil:
		return fmt.Errorf("no setting %q; the settings are %s", key, settingNames())
	case repeated:
		return fmt.Errorf("%s is set twice", name)
	case isList:
		return fmt.Errorf("%s takes one value, not a list", name)
	case value != nil:
		text := fmt.Sprint(value)
		if slices.Contains(fileSettings, name) && text != "" && !filepath.IsAbs(text) {
			text = filepath.Join(filepath.Dir(f.path), text)
		}
		f.values[name] = text
	}
	return nil
}

func (f *settingsFile) takeOverrides(value any) {
	items, isList := value.([]any)
	if !isList && value != nil {
		items = []any{value}
	}
	for _, item := range items {
		f.overrides = append(f.overrides, fmt.Sprint(item))
	}
}

func settingNames() string {
	var names []string
	SettingFlags().VisitAll(func(flag *pflag.Flag) {
		if flag.Name != "config" {
			names = append(names, flag.Name)
		}
	})
	return strings.Join(names, ", ")
}
