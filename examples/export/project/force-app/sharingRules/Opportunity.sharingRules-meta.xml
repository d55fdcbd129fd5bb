<?xml version="1.0" encoding="UTF-8"?>
<SharingRules xmlns="http://soap.sforce.com/2006/04/metadata">
    <sharingCriteriaRules>
        <fullName>Deep_Discounts</fullName>
        <accessLevel>Edit</accessLevel>
        <label>Deep Discounts</label>
        <sharedTo>
            <group>Deal_Desk</group>
        </sharedTo>
        <criteriaItems>
            <field>Discount__c</field>
            <operation>greaterThan</operation>
            <value>15</value>
        </criteriaItems>
        <includeRecordsOwnedByAll>true</includeRecordsOwnedByAll>
    </sharingCriteriaRules>
</SharingRules>
