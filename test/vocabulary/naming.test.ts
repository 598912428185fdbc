import { expect, test } from "vitest";
import { proposeNames } from "../../src/vocabulary/naming.js";

const namesFor = (messages, taken = []) => {
  const groups = messages.map((message) => ({ message, origin: "loadHTTPConfig" }));
  return [...proposeNames(groups, (name) => !taken.includes(name)).values()];
};

test.each([
  ["not_supported: Unsupported colour {}", "UnsupportedColour"],
  ["The token has expired: exp {} < now {}", "TokenExpired"],
  ["Couldn't find a userId for {}", "CouldNotFindUserId"],
  ["The profile for {} does not have any photos of you", "ProfileDoesNotHaveAnyPhotos"],
  ["A coupon is required but none was given", "CouponRequired"],
  ["404 page missing", "PageMissing"],
  ["timeout: {}", "Timeout"],
  ["Clé déjà prise", "CleDejaPrise"],
  ["{}", "LoadHttpConfigFailed"],
  ["見つかりません", "LoadHttpConfigFailed"],
  ["error", "LoadHttpConfigError"],
])("%j is named %s", (message, name) => {
  expect(namesFor([message])).toEqual([name]);
});

test("names differ from one another and from the project's", () => {
  const names = namesFor(
    ["Bad key. Too short", "Bad key. Too long", "Bad key", "bad key", "bad key!", "bad key?"],
    ["BadKey"],
  );
  expect(names).toEqual([
    "BadKeyTooShort",
    "BadKeyTooLong",
    "LoadHttpConfigBadKey",
    "BadKeyError",
    "BadKey2",
    "BadKey3",
  ]);
});
