/** The value type of a function that returns its errors. */
export type OkOf<R> = Exclude<R, Error>;
