import { DynamoDBClient } from "@aws-sdk/client-dynamodb";

/** The one client of an instance. Left alone, the SDK would wait for a silent connection until Lambda's deadline. */
export const database = new DynamoDBClient({
  requestHandler: { connectionTimeout: 1000, requestTimeout: 2500, throwOnRequestTimeout: true },
});
