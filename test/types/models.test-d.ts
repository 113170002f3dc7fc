import {
  copy,
  dump,
  dumpJson,
  type Field,
  type Infer,
  Model,
  type Secret,
  t,
  validateCall,
} from "basesettings";
import { describe, expectTypeOf, test } from "vitest";

class Address extends Model({ city: t.string(), zip: t.string().optional() }) {}

class User extends Model({
  name: t.string(),
  age: t.int().default(0),
  tags: t.array(t.string()).default([]),
  address: t.field(Address).optional(),
  token: t.secret().optional(),
}) {
  static computed = { isAdult: t.boolean() };
  get isAdult() {
    return this.age >= 18;
  }
  greet(): string {
    return this.name;
  }
}

declare const user: User;

describe("Model", () => {
  test("every way in gives the subclass", () => {
    expectTypeOf(User.parse({})).toEqualTypeOf<User>();
    expectTypeOf(User.parseJson("{}")).toEqualTypeOf<User>();
    expectTypeOf(User.safeParse({}).value).toEqualTypeOf<User | undefined>();
    expectTypeOf<Infer<typeof User>>().toEqualTypeOf<User>();
    expectTypeOf(t.array(User).parse([])).toEqualTypeOf<User[]>();
    expectTypeOf(user.address).toEqualTypeOf<Address | undefined>();
    expectTypeOf(user.token).toEqualTypeOf<Secret<string> | undefined>();
    expectTypeOf(User.fields.age.parse(1)).toEqualTypeOf<number>();
  });

  test("new takes the fields' inputs", () => {
    new User({ name: "a", token: "t", address: new Address({ city: "c" }) });
    new (Model({ a: t.int().default(1) }))();
    // @ts-expect-error
    new User();
    // @ts-expect-error
    new User({ age: 1 });
    // @ts-expect-error
    new User({ name: "a", address: { city: "c", zap: "z" } });
  });

  test("only a mutable model can be assigned", () => {
    class Counter extends Model({ count: t.int() }, { mutable: true }) {}
    Counter.parse({}).count = 1;
    Counter.extend({ step: t.int() }).parse({}).step = 1;
    Counter.pick("count").parse({}).count = 1;
    // @ts-expect-error
    Counter.parse({}).count = "1";
    // @ts-expect-error
    user.name = "b";
    // @ts-expect-error
    user.tags.push("b");
  });

  test("options see the fields", () => {
    Model(
      { min: t.int(), max: t.int() },
      {
        check: (value) => expectTypeOf(value).toEqualTypeOf<{ readonly min: number; readonly max: number }>(),
        serialize: ({ min, max }) => max - min,
      },
    );
    User.extend({ role: t.string() }, { check: ({ role, isAdult }) => isAdult || role === "guest" });
    // @ts-expect-error
    Model({}, { extras: "allow" });
  });

  test("other keys exist only where extras are allowed", () => {
    expectTypeOf(Model({ a: t.int() }, { extra: "allow" }).parse({}).other).toBeUnknown();
    expectTypeOf(User.extend({}, { extra: "allow" }).parse({}).other).toBeUnknown();
    // @ts-expect-error
    user.other;
  });

  test("extend adds fields, and keeps getters and methods", () => {
    class Admin extends User.extend({ level: t.int(), name: t.literal("root") }) {
      static computed = { title: t.string() };
      get title() {
        return `${this.name} ${this.level}`;
      }
      override greet() {
        return super.greet() + this.title;
      }
    }
    const admin = Admin.parse({});
    expectTypeOf(admin.name).toEqualTypeOf<"root">();
    expectTypeOf(admin.isAdult).toEqualTypeOf<boolean>();
    expectTypeOf(admin).toExtend<User>();
  });

  test("extend can give a field another type", () => {
    const anonymous = User.extend({ name: t.int() }).parse({});
    expectTypeOf(anonymous.name).toEqualTypeOf<number>();
    expectTypeOf(anonymous.greet()).toEqualTypeOf<string>();
  });

  test("pick, omit and partial derive fields", () => {
    expectTypeOf(User.pick("name", "age").parse({})).toEqualTypeOf<{
      readonly name: string;
      readonly age: number;
    }>();
    expectTypeOf(Address.omit(["zip"]).parse({})).toEqualTypeOf<{ readonly city: string }>();
    expectTypeOf(User.partial().parse({}).age).toEqualTypeOf<number | undefined>();
    // @ts-expect-error
    User.pick("nmae");
  });

  test("a model can refer to itself, and to one that refers back", () => {
    class Tree extends Model({
      name: t.string(),
      children: t.array(t.lazy<Tree>(() => Tree)).default([]),
      next: t.lazy<Tree>(() => Tree).optional(),
      owner: t.lazy<Owner>(() => Owner).nullable(),
    }) {
      get size(): number {
        return this.children.reduce((sum, child) => sum + child.size, 1);
      }
    }
    class Owner extends Model({ trees: t.record(Tree) }) {}
    const tree = new Tree({ name: "a", owner: null });
    expectTypeOf(tree.children).toEqualTypeOf<readonly Tree[]>();
    expectTypeOf(tree.next).toEqualTypeOf<Tree | undefined>();
    expectTypeOf(tree.owner?.trees.a?.size).toEqualTypeOf<number | undefined>();
  });

  test("a function that returns a class is a generic model", () => {
    function Page<Item extends Field>(item: Item) {
      return class extends Model({ items: t.array(item), first: item, total: t.int() }) {
        get isEmpty() {
          return this.total === 0 && this.items.length === 0;
        }
      };
    }
    class Users extends Page(User) {}
    expectTypeOf(Users.parse({}).items).toEqualTypeOf<readonly User[]>();
    expectTypeOf(Users.parse({}).isEmpty).toEqualTypeOf<boolean>();
    expectTypeOf(Page(t.int()).parse({}).first).toEqualTypeOf<number>();
  });
});

describe("functions", () => {
  test("copy keeps the class and checks the changes", () => {
    expectTypeOf(
      copy(user, { age: 1, token: "t", tags: ["a"], address: { zip: "1" } }),
    ).toEqualTypeOf<User>();
    // @ts-expect-error
    copy(user, { agee: 1 });
    // @ts-expect-error
    copy(user, { name: 1 });
    // @ts-expect-error
    copy(user, { address: { zap: "1" } });
    // @ts-expect-error
    copy(user, { greet: () => "" });
  });

  test("dump gives plain data", () => {
    expectTypeOf(dump(user, { exclude: { address: ["zip"] } })).toEqualTypeOf<Record<string, unknown>>();
    expectTypeOf(dump([user])).toEqualTypeOf<unknown[]>();
    expectTypeOf(dump(1)).toBeUnknown();
    expectTypeOf(dumpJson(user, { indent: 2 })).toEqualTypeOf<string>();
    // @ts-expect-error
    dump(user, { mode: "python" });
  });

  test("validateCall takes inputs and hands on outputs", () => {
    const wait = validateCall([t.duration(), t.int().default(1)], (ms, times) => {
      expectTypeOf([ms, times]).toEqualTypeOf<number[]>();
      return ms * times;
    });
    expectTypeOf(wait("1s")).toEqualTypeOf<number>();
    wait(1, 2);
    // @ts-expect-error
    wait();
    // @ts-expect-error
    wait(1, "2");
    const find = validateCall([], async () => ({ name: "a" }), { returns: User });
    expectTypeOf(find()).toEqualTypeOf<Promise<User>>();
    expectTypeOf(validateCall([], () => "1", { returns: t.int() })()).toEqualTypeOf<number>();
  });
});
