// The types of what `runCli` takes.
import type { AnyClass } from "../schema/model/model-class.js";
import type { AnySettings, SettingsLoader } from "../settings/settings-class.js";

/** A `Settings` class, a `Settings.oneOf` loader, or an object of names to more programs. */
export type Program =
  (AnyClass & AnySettings) | SettingsLoader<object, never> | { readonly [name: string]: Program };

type Runs<Parents extends unknown[]> = abstract new (
  ...args: never[]
) => { run: (...parents: Parents) => unknown };

type EachRunnable<Commands, Parents extends unknown[]> = {
  readonly [Name in keyof Commands]: Runnable<Commands[Name], Parents>;
};

/** Requires that each command can be run, and that its `run` asks for no other parents than it has. */
export type Runnable<P, Parents extends unknown[] = []> = P extends AnyClass
  ? P extends { commands: infer Commands }
    ? { commands: EachRunnable<Commands, [InstanceType<P>, ...Parents]> } & (InstanceType<P> extends {
        run: unknown;
      }
        ? Runs<Parents>
        : unknown)
    : Runs<Parents>
  : P extends SettingsLoader<object, never>
    ? { get(): { run: (...parents: Parents) => unknown } }
    : EachRunnable<P, Parents>;
