import { DynamoDBPersistenceLayer } from "@aws-lambda-powertools/idempotency/dynamodb";
import type { IdempotencyRecord } from "@aws-lambda-powertools/idempotency/persistence";
import { ConditionalCheckFailedException, DeleteItemCommand, PutItemCommand } from "@aws-sdk/client-dynamodb";
import { marshall } from "@aws-sdk/util-dynamodb";
import { database } from "./database.js";
import { requiredVariable } from "./environment.js";
import { logger } from "./logger.js";

/**
 * Powertools' store, for one attempt. Powertools releases and completes a record without asking whose it is, so a
 * call that outlived its lock would wipe out that of its successor. These writes apply to this attempt's lock only.
 */
export class AttemptStore extends DynamoDBPersistenceLayer {
  readonly #tableName: string;
  #lockExpiry = 0;

  constructor() {
    const tableName = requiredVariable("IDEMPOTENCY_RECORDS");
    super({ tableName, awsSdkV3Client: database });
    this.#tableName = tableName;
  }

  protected override _putRecord(record: IdempotencyRecord): Promise<void> {
    this.#lockExpiry = record.inProgressExpiryTimestamp ?? 0;
    // A record lifetime that is shorter than the lock's must not end the lock.
    record.expiryTimestamp = Math.max(record.expiryTimestamp ?? 0, Math.ceil(this.#lockExpiry / 1000));
    return super._putRecord(record);
  }

  protected override async _deleteRecord({ idempotencyKey: id }: IdempotencyRecord): Promise<void> {
    await database.send(new DeleteItemCommand({ ...this.#ownLock(), Key: marshall({ id }) })).catch(warnIfLost);
  }

  protected override async _updateRecord(record: IdempotencyRecord): Promise<void> {
    const Item = marshall({
      id: record.idempotencyKey,
      status: "COMPLETED",
      expiration: record.expiryTimestamp,
      validation: record.payloadHash,
      data: record.responseData,
    });
    await database.send(new PutItemCommand({ ...this.#ownLock(), Item })).catch(warnIfLost);
  }

  /** A lock is taken over only after it expires, so no two locks on a key have the same expiry. */
  #ownLock() {
    return {
      TableName: this.#tableName,
      ConditionExpression: "in_progress_expiration = :expiry",
      ExpressionAttributeValues: marshall({ ":expiry": this.#lockExpiry }),
    };
  }
}

function warnIfLost(error: unknown): void {
  if (!(error instanceof ConditionalCheckFailedException)) throw error;
  logger.warn("The idempotency lock expired while the logic ran, and another call took it");
}
